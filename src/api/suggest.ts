import { distance } from 'fastest-levenshtein';

/** The candidate that `written` is most likely a misspelling of. Case is free; other edits cost one each. */
export function nearest(written: string, candidates: Iterable<string>, maxEdits?: number): string | undefined {
  const lowerCase = written.toLowerCase();
  let fewestEdits = (maxEdits ?? (written.length < 5 ? 1 : 2)) + 1;
  let best: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - written.length) >= fewestEdits) continue;
    const edits = distance(lowerCase, candidate.toLowerCase());
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** A sentence to append to a message. */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
}
