import { Command } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };
import { registerConvert } from './commands/convert.ts';
import { registerSubmit } from './commands/submit.ts';
import { registerRender } from './commands/render.ts';

export function buildProgram(): Command {
  const program = new Command('sparkjob')
    .description('Runs Apache Spark applications on Kubernetes, YARN or a standalone cluster.')
    .version(packageJson.version)
    .enablePositionalOptions()
    .exitOverride();
  registerConvert(program);
  registerSubmit(program);
  registerRender(program);
  return program;
}
