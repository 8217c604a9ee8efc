/** Doubles from `firstMs` up to `longestMs`, less up to a quarter at random so that callers drift apart. */
export function backoffMs(failures: number, firstMs: number, longestMs: number): number {
  return Math.min(firstMs * 2 ** (failures - 1), longestMs) * (1 - Math.random() / 4);
}
