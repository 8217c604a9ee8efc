#!/usr/bin/env node
import { CommanderError } from 'commander';
import { CommandError, UsageError } from './errors.ts';
import { buildProgram } from './program.ts';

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
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
