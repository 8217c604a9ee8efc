#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import packageJson from '../../package.json' with { type: 'json' };
import { CommandError, UsageError } from './errors.ts';

const program = new Command('sparkjob')
  .description('Runs Apache Spark applications on Kubernetes, YARN or a standalone cluster.')
  .version(packageJson.version)
  .enablePositionalOptions()
  .exitOverride();

function exitCodeFor(error: unknown): number {
  // Commander has already printed its message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof CommandError || error instanceof UsageError)) throw error;
  console.error(`error: ${error.message}`);
  return error instanceof UsageError ? 2 : 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
