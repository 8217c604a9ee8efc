import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { RULE_GROUPS } from '../../../src/lint/rules.ts';

const source = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts') && path !== join('lint', 'rules.ts') && !path.includes('.generated.'))
  .map((path) => readFileSync(join('src', path), 'utf8'))
  .join('\n');

const listed = RULE_GROUPS.flatMap(({ rules }) => rules.map(([id]) => id));

/** An id after `rule:`, as the first text of a call that raises a finding, or as a policy's. */
const RULE_ID =
  /(?:\brule: |\b(?:error|warning|warn|refuse|refusal|advice|rule|Rule|YamlError)\(\s*(?:\w+,\s*)?|(?='policy-))'([a-z\d]+(?:-[a-z\d]+)+)'/g;

test('every rule that the source raises is in the list', () => {
  const raised = new Set([...source.matchAll(RULE_ID)].map(([, id]) => id!));
  expect([...raised].sort()).toEqual(listed.toSorted());
});
