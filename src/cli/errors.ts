/** The input or the job failed: one line on standard error, and exit code 1. */
export class CommandError extends Error {}

/** The command was called wrongly: exit code 2. */
export class UsageError extends Error {}
