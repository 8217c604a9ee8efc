import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { run } from '../support/sandbox.ts';

function toLua(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `{${value.map(toLua).join(',')}}`;
  const fields = Object.entries(value).map(([key, field]) => `${key}=${toLua(field)}`);
  return `{${fields.join(',')}}`;
}

/** Runs the script as Argo CD does: on the global `obj`, with no string library, not even as methods. */
async function health(status?: object) {
  const obj = { metadata: { generation: 2 }, ...(status && { status }) };
  const program = `
    local script = assert(loadstring([==[${readFileSync('deploy/argocd/health.lua', 'utf8')}]==]))
    getmetatable("").__index = nil
    local result = setfenv(script, { obj = ${toLua(obj)}, ipairs = ipairs, pairs = pairs })()
    io.write(result.status, ": ", result.message)`;
  return run('lua5.1', ['-'], program);
}

function withConditions(conditions: Record<string, boolean>, observedGeneration = 2) {
  return {
    observedGeneration,
    conditions: Object.entries(conditions).map(([type, holds]) => ({
      type,
      status: holds ? 'True' : 'False',
      message: `from ${type}`,
    })),
  };
}

describe("Argo CD's health check", () => {
  test.each<[string, Record<string, boolean>, string]>([
    ['a running batch job', { Ready: false, Reconciling: true }, 'Progressing: from Reconciling'],
    ['a job that succeeded', { Ready: true, Complete: true }, 'Healthy: from Ready'],
    ['a stream or schedule that is up', { Ready: true, Suspended: false, Stalled: false }, 'Healthy: from Ready'],
    ['a job that failed', { Ready: false, Stalled: true, Failed: true }, 'Degraded: from Stalled'],
    ['an invalid schedule', { Ready: false, Stalled: true }, 'Degraded: from Stalled'],
    ['a suspended job or schedule', { Suspended: true }, 'Suspended: from Suspended'],
    ['a job still stopping for a suspension', { Suspended: true, Reconciling: true }, 'Progressing: from Reconciling'],
    ['anything else that is not ready', { Ready: false }, 'Progressing: from Ready'],
  ])('of %s', async (_, conditions, expected) => {
    expect(await health(withConditions(conditions))).toBe(expected);
  });

  test.each([
    ['no status', undefined],
    ["the CRD's default status", { observedGeneration: -1 }],
    ["the last spec's success", withConditions({ Ready: true }, 1)],
    ["the last spec's failure", withConditions({ Stalled: true }, 1)],
  ])('waits for the operator given %s', async (_, status) => {
    expect(await health(status)).toBe('Progressing: Waiting for the operator to see this spec');
  });
});
