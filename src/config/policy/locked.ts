// A locked setting must come out as the administrator's layers alone would have it.
import { shorten } from '../findings.ts';
import { isTrusted } from '../layer.ts';
import type { Finding, Source } from '../source.ts';
import type { Claim } from './claims.ts';
import type { Rule, Subject } from './subject.ts';

export function checkLocked(
  subject: Subject,
  rule: Rule,
  isLocked: (key: string) => boolean,
  demand: string,
): Finding[] {
  const { claims, baseline, merged } = subject;
  const findings: Finding[] = [];
  for (const [key, list] of claims.properties) {
    if (!isLocked(key)) continue;
    const intended = baseline.claims.properties.get(key) ?? [];
    for (const claim of list) {
      const source = tenantSource(subject, claim, intended);
      if (source) findings.push(rule.refuse(`${describe(claim, key)} is set`, source, demand));
    }
  }
  for (const [key, [intended]] of baseline.claims.properties) {
    if (!intended || !isLocked(key)) continue;
    const isRemoved = baseline.merged.properties.has(key) ? !merged.properties.has(key) : !claims.properties.has(key);
    if (!isRemoved) continue;
    const source = merged.removals.get(key) ?? replacedFile(subject, key) ?? subject.job.sourceOf();
    findings.push(rule.refuse(`${shorten(key)} is removed`, source, demand));
  }
  return findings;
}

function describe({ name }: Claim, key: string): string {
  return name.endsWith(key) ? shorten(name) : `${shorten(key)}, as ${shorten(name)},`;
}

/** Where a tenant had a hand in the value, unless that only restates the administrator's. */
function tenantSource(subject: Subject, claim: Claim, intended: Claim[]): Source | undefined {
  const isSame = intended.some(({ value }) => value === claim.value);
  if (!isTrusted(claim.source)) return isSame && claim.value !== undefined ? undefined : claim.source;
  if (isSame && claim.value !== undefined) return undefined;
  const { claims, merged } = subject;
  const influences = [...(claim.through ?? [])].flatMap((reference) => {
    const [, prefix, name = reference] = /^(env|system):(.*)$/.exec(reference) ?? [];
    const index =
      prefix === 'env' ? claims.variables : prefix === 'system' ? claims.systemProperties : claims.properties;
    const hidden = prefix === 'env' ? subject.blindSpotFor([name]) : undefined;
    return [...(index.get(name) ?? []).map(({ source }) => source), merged.removals.get(name), hidden?.source];
  });
  const influence = influences.find((source) => source && !isTrusted(source));
  return influence ?? (isSame ? undefined : subject.job.sourceOf());
}

/** The tenant's Hadoop file that took the place of the one which set the key. */
function replacedFile({ baseline, merged }: Subject, key: string): Source | undefined {
  const [name] =
    [...baseline.merged.hadoopFiles].find(
      ([file, content]) => content !== merged.hadoopFiles.get(file) && key.startsWith('spark.hadoop.'),
    ) ?? [];
  return name === undefined ? undefined : merged.confFiles.get(name)?.source;
}
