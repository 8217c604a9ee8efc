/** The API server answered, and said no. */
export class ApiError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** No answer came, so a write may or may not have happened. */
export class ConnectionError extends Error {}

export class KubeconfigError extends Error {}

export function hasCode(error: unknown, ...codes: number[]): error is ApiError {
  return error instanceof ApiError && codes.includes(error.code);
}

/** Resolves to undefined where the call fails with one of these codes. */
export async function ignoring<T>(codes: number[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}
