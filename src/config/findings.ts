import { LIMITS } from './limits.ts';
import type { Finding, Source } from './source.ts';

export function error(rule: string, message: string, source: Source): Finding {
  return { rule, severity: 'error', message, source };
}

export function warning(rule: string, message: string, source: Source): Finding {
  return { rule, severity: 'warning', message, source };
}

/** Cuts a flood short. Errors are kept first, so that no cut lets a bad job through. */
export function capFindings(findings: Finding[], limit: number = LIMITS.findingsPerFile): Finding[] {
  if (findings.length <= limit) return findings;
  const errors = findings.filter(({ severity }) => severity === 'error');
  const others = findings.filter(({ severity }) => severity !== 'error');
  return [...errors, ...others].slice(0, limit);
}

const LONGEST_QUOTE = 120;

/** Users' text, short enough for a message. */
export function shorten(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
