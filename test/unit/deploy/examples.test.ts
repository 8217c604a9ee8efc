import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';

const examples = readdirSync('examples').filter((file) => file.endsWith('.yaml'));

function configMap(name: string, data: Record<string, string>) {
  return JSON.stringify({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name }, data });
}

const hadoopSite = {
  'yarn-site.xml': `<configuration>
    <property><name>yarn.resourcemanager.hostname</name><value>rm.example.com</value></property>
  </configuration>`,
};

// What the examples' comments tell the user to make, and what Kustomize generates.
const CONFIG_MAPS = [
  configMap('hadoop-site', hadoopSite),
  configMap('secure-hadoop-site', hadoopSite),
  configMap('backfill', { 'backfill.py': readFileSync('examples/gitops/reports/backfill.py', 'utf8') }),
].join('\n---\n');

const sparkjob = (...args: string[]) =>
  spawnSync(process.execPath, ['dist/sparkjob.js', ...args, '-'], { input: CONFIG_MAPS, encoding: 'utf8' });

const FILES = [
  ...examples.map((file) => `examples/${file}`),
  ...['platform/cluster-profile', 'reports/profile', 'reports/backfill'].map((name) => `examples/gitops/${name}.yaml`),
];

test('no example has a finding', () => {
  const { status, stdout } = sparkjob('lint', '--output=json', ...FILES);
  expect(JSON.parse(stdout)).toEqual([]);
  expect(status).toBe(0);
});

test('every example renders', () => {
  const { status, stdout, stderr } = sparkjob('render', '--output=json', ...FILES);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  const pods = JSON.parse(stdout).items.filter(({ kind }: { kind: string }) => kind === 'Pod');
  // Each file has one job, as gitops/ has; those for standalone and Mesos are sent with no pod.
  expect(pods).toHaveLength(examples.length + 1 - 2);
});

test('the index lists every example', () => {
  const index = readFileSync('examples/README.md', 'utf8');
  expect(examples.filter((file) => !index.includes(`](${file})`))).toEqual([]);
});
