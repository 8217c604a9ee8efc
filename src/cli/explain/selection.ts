// What `--all` adds to an explanation and `--key` takes from it.
import {
  catalogKeys,
  compareVersion,
  factsFor,
  lineOf,
  lookupProperty,
  lookupRetirement,
} from '../../config/catalog/catalog.ts';
import type { ExplainedProperty, Explanation } from '../../config/explanation.ts';
import type { SparkVersion } from '../../config/resolved.ts';

/** Keys of daemons and of other masters, whose defaults say nothing about the job. */
function isElsewhere(key: string, master: string): boolean {
  const [, owner] = /^spark\.(yarn|kubernetes|mesos|deploy|worker|master|history)\./.exec(key) ?? [];
  return owner !== undefined && !master.startsWith(owner === 'kubernetes' ? 'k8s' : owner);
}

function versionOf({ sparkVersion: text }: Explanation): SparkVersion | undefined {
  if (text === undefined) return undefined;
  const [major = 0, minor = 0] = text.split('.').map((part) => parseInt(part));
  return { major, minor, text };
}

/** The newest Spark's, unless the job is known to use 3.5. */
function defaultOf(key: string, explanation: Explanation): string | undefined {
  const entry = lookupProperty(key);
  const version = versionOf(explanation);
  if (!entry?.versions.includes(lineOf(version) ?? '4.3')) return undefined;
  if (version && entry.since && compareVersion(version, entry.since) < 0) return undefined;
  const [{ fallback, default: value }] = factsFor(entry, version);
  return fallback === undefined ? value : (explanation.properties[fallback]?.value ?? defaultOf(fallback, explanation));
}

export function withDefaults<T extends Explanation>(explanation: T): T {
  const properties = new Map<string, ExplainedProperty>(Object.entries(explanation.properties));
  for (const key of catalogKeys()) {
    const value = defaultOf(key, explanation);
    if (value === undefined) continue;
    const builtIn = { value, source: { layer: 'default' } };
    const set = properties.get(key);
    const isListed = !lookupProperty(key)?.internal && !lookupRetirement(key) && !isElsewhere(key, explanation.master);
    if (set) properties.set(key, { ...set, shadowed: [...set.shadowed, builtIn] });
    else if (isListed) properties.set(key, { ...builtIn, shadowed: [] });
  }
  const sorted = [...properties].sort(([first], [second]) => (first < second ? -1 : 1));
  return { ...explanation, properties: Object.fromEntries(sorted) };
}

function contains(key: string, pattern: string): boolean {
  let from = 0;
  for (const part of pattern.toLowerCase().split('*')) {
    const at = key.toLowerCase().indexOf(part, from);
    if (at === -1) return false;
    from = at + part.length;
  }
  return true;
}

export function withOnlyKeys<T extends Explanation>(explanation: T, patterns: string[]): T {
  const matching = <Value>(record: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(record).filter(([key]) => patterns.some((pattern) => contains(key, pattern))));
  return {
    ...explanation,
    properties: matching(explanation.properties),
    environment: matching(explanation.environment),
    driverEnv: matching(explanation.driverEnv),
    executorEnv: matching(explanation.executorEnv),
    confFiles: matching(explanation.confFiles),
  };
}
