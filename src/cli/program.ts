import { Command } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };

export function buildProgram(): Command {
  const program = new Command('sparkjob')
    .description('Runs Apache Spark applications on Kubernetes, YARN or a standalone cluster.')
    .version(packageJson.version)
    .enablePositionalOptions()
    .exitOverride();
  return program;
}
