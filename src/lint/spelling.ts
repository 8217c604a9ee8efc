// Finds the property that an unknown key was meant to be, without mistaking another product's key for a slip.
import { distance } from 'fastest-levenshtein';
import { catalogKeys } from '../config/catalog/catalog.ts';
import { FAMILIES } from '../config/catalog/undeclared.ts';
import { MISTAKEN_KEYS } from './retired.ts';

const MAX_REMEMBERED = 5000;
const MAX_KEY_LENGTH = 200;

interface Index {
  /** By spelling without case and separators. */
  byLetters: Map<string, string>;
  /** By the words on either side of one word, which is what a key with one misspelt word still shares. */
  byContext: Map<string, { key: string; word: string }[]>;
}

function lettersOf(key: string): string {
  return key.toLowerCase().replaceAll(/[._-]/g, '');
}

function contextsOf(key: string): { context: string; word: string }[] {
  const words = key.toLowerCase().split('.');
  return words.map((word, index) => ({ context: words.with(index, '*').join('.'), word })).slice(1);
}

function buildIndex(): Index {
  const index: Index = { byLetters: new Map(), byContext: new Map() };
  for (const key of catalogKeys()) {
    index.byLetters.set(lettersOf(key), key);
    for (const { context, word } of contextsOf(key)) {
      const candidates = index.byContext.get(context);
      if (candidates) candidates.push({ key, word });
      else index.byContext.set(context, [{ key, word }]);
    }
  }
  return index;
}

/** Infinite when the words are too unlike for one to be a slip for the other. Short words differ easily. */
function slipsBetween(written: string, word: string): number {
  if (Math.abs(written.length - word.length) > 2 || word.length < 3) return Infinity;
  const edits = distance(written, word);
  const isSwap = edits === 2 && written.split('').sort().join() === word.split('').sort().join();
  const slips = isSwap ? 1 : edits;
  return slips <= (word.length < 7 ? 1 : 2) ? slips : Infinity;
}

/** Only the longer prefixes: a company's `spark.give.x` must not be taken for `spark.hive.x`. */
function misspeltFamily(key: string): string | undefined {
  const words = key.split('.');
  for (const prefix of FAMILIES) {
    const prefixWords = prefix.split('.').slice(0, -1);
    const differing = [...prefixWords.entries()].filter(([position, word]) => word !== words[position]);
    if (differing.length !== 1 || words.length <= prefixWords.length) continue;
    const [position, word] = differing[0] ?? [0, ''];
    const slips = slipsBetween(words[position]?.toLowerCase() ?? '', word.toLowerCase());
    if (word.length >= 5 && slips <= 1) return words.with(position, word).join('.');
  }
  return undefined;
}

let index: Index | undefined;

function search(key: string): string | undefined {
  index ??= buildIndex();
  let best = index.byLetters.get(lettersOf(key));
  let fewestSlips = best === undefined ? Infinity : 0;
  for (const { context, word } of contextsOf(key)) {
    for (const candidate of index.byContext.get(context) ?? []) {
      const slips = slipsBetween(word, candidate.word);
      if (slips < fewestSlips) [best, fewestSlips] = [candidate.key, slips];
    }
  }
  return best ?? misspeltFamily(key);
}

const remembered = new Map<string, string | undefined>();

/** For a key that the catalog lacks. */
export function intendedKey(key: string): string | undefined {
  if (key.length > MAX_KEY_LENGTH) return undefined;
  if (!remembered.has(key)) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(key, MISTAKEN_KEYS.get(key) ?? search(key));
  }
  return remembered.get(key);
}
