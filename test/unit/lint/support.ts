import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from '@jest/globals';
import { lintFiles } from '../../../src/cli/lint/lint.ts';

const root = mkdtempSync(join(tmpdir(), 'sparkjob-lint-'));
afterAll(() => rmSync(root, { recursive: true }));

export function directoryWith(files: Record<string, string | Uint8Array>) {
  const directory = mkdtempSync(join(root, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}

export function manifest(kind: string, name: string, spec: object, metadata: object = {}) {
  return `${JSON.stringify({ apiVersion: 'sparkjob.dev/v1', kind, metadata: { name, ...metadata }, spec }, null, 1)}\n`;
}

export const JOB = { image: 'registry.example/jobs:1', application: 'local:///app.jar', mainClass: 'Main' };

export function job(spec: object = {}, metadata: object = {}) {
  return manifest('SparkJob', 'report', { ...JOB, ...spec }, metadata);
}

export const HADOOP = manifest('ClusterSparkProfile', 'hadoop', {
  master: 'yarn',
  yarn: { resourceManagerUrls: ['http://rm.example:8088'], queues: { etl: { cores: 100 } } },
  confFiles: { 'yarn-site.xml': '<configuration/>' },
});

export async function findingsIn(files: Record<string, string | Uint8Array>, options: object = {}) {
  return (await lintFiles([directoryWith(files)], options)).findings;
}

/** `severity rule` of each finding. */
export async function verdictOn(files: Record<string, string | Uint8Array>, options: object = {}) {
  return (await findingsIn(files, options)).map(({ severity, rule }) => `${severity} ${rule}`);
}
