// Merges what two Sparks say into the text of the catalog.
import type { Retirement, SparkLine, StoredEntry, Unit, ValueFacts } from '../../src/config/catalog/types.ts';
import type { Dump, DumpedEntry } from './dump.ts';

export const CATALOG_PATH = 'src/config/catalog/properties.generated.json';

const UNITS: Record<string, Unit> = {
  BYTE: 'b',
  KiB: 'k',
  MiB: 'm',
  NANOSECONDS: 'ns',
  MILLISECONDS: 'ms',
  SECONDS: 's',
  MINUTES: 'min',
};

function rangeOf({ type, accepted }: DumpedEntry): ValueFacts['range'] {
  const refuses = (...values: string[]): boolean => !values.some((value) => accepted.includes(value));
  if (type === 'string' || type === 'boolean' || !refuses('-1000000', '-2', '-1')) return undefined;
  if (type === 'double' && !refuses('0.5') && refuses('1.0001', '100')) return 'fraction';
  return refuses('0') ? 'positive' : 'non-negative';
}

function factsOf(entry: DumpedEntry): ValueFacts {
  const { type, unit, values, ignoresCase, fallback } = entry;
  if (unit !== undefined && !(unit in UNITS)) throw new Error(`Spark has a new unit, ${unit}: add it to UNITS`);
  return {
    type,
    unit: unit === undefined ? undefined : UNITS[unit],
    default: entry.default,
    fallback,
    range: rangeOf(entry),
    ...(type === 'string' && { values, ignoresCase: ignoresCase || undefined }),
  };
}

function onlyIn(isOlder: boolean, isNewer: boolean): SparkLine | undefined {
  if (isOlder && isNewer) return undefined;
  return isOlder ? '3.5' : '4.3';
}

function declaredEntries(older: Dump, newer: Dump): Map<string, StoredEntry> {
  const entries = new Map<string, StoredEntry>();
  for (const [key, entry] of Object.entries({ ...older.entries, ...newer.entries })) {
    const olderEntry = older.entries[key];
    const olderFacts = olderEntry && factsOf(olderEntry);
    const aliases = [older, newer].flatMap((dump) => [dump.entries[key]?.aliases, dump.alternates[key]].flat());
    const distinctAliases = [...new Set(aliases.filter((alias) => alias !== undefined))];
    entries.set(key, {
      ...factsOf(entry),
      since: entry.since || undefined,
      only: onlyIn(olderEntry !== undefined || older.literals.includes(key), key in newer.entries),
      aliases: distinctAliases.length > 0 ? distinctAliases : undefined,
      internal: !entry.isPublic || undefined,
      older: JSON.stringify(olderFacts) === JSON.stringify(factsOf(entry)) ? undefined : olderFacts,
    });
  }
  return entries;
}

function retirements(older: Dump, newer: Dump): Map<string, Retirement> {
  const deprecated = { ...newer.deprecated, ...older.deprecated };
  const removed = { ...older.removed, ...newer.removed };
  const keys = Object.keys({ ...deprecated, ...removed });
  return new Map(keys.map((key) => [key, { deprecated: deprecated[key], removed: removed[key] }]));
}

/** One key a line, so that a new Spark gives a readable diff. */
function section(name: string, entries: Map<string, unknown>): string {
  const lines = [...entries.keys()].sort().map((key) => `${JSON.stringify(key)}:${JSON.stringify(entries.get(key))}`);
  return `"${name}":{\n${lines.join(',\n')}\n}`;
}

export function catalogText(older: Dump, newer: Dump): string {
  const properties = declaredEntries(older, newer);
  const retired = retirements(older, newer);
  const oldNames = new Set([older, newer].flatMap((dump) => Object.values(dump.alternates).flat()));
  for (const { aliases = [] } of properties.values()) for (const alias of aliases) oldNames.add(alias);

  // The rest of the literals are keys that Spark reads as raw strings, or prefixes from which it builds keys.
  const literals = [...new Set([...older.literals, ...newer.literals])];
  const declared = [...properties.keys()];
  for (const key of literals) {
    if (properties.has(key) || retired.has(key) || oldNames.has(key)) continue;
    if ([...declared, ...literals].some((other) => other.startsWith(`${key}.`))) continue;
    properties.set(key, { type: 'string', internal: true });
  }
  return `{${section('properties', properties)},\n${section('retired', retired)}}\n`;
}
