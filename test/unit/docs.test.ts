// The manual and the examples, held to the product.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { REASONS } from '../../src/lifecycle/reasons.ts';

const tracked = (...patterns: string[]) =>
  execFileSync('git', ['ls-files', ...patterns], { encoding: 'utf8' })
    .trim()
    .split('\n');
const read = (path: string) => readFileSync(path, 'utf8');

const PAGES = tracked('*.md');

/** A page is one set of files: a job may use a profile from an earlier block. */
const manifestsOf = (page: string) =>
  [...read(page).matchAll(/^```yaml\n([^]*?)^```/gm)]
    .map(([, block]) => block)
    .filter((block) => block.includes('apiVersion: sparkjob.dev/v1'));

const SETS = [
  ...tracked(':(glob)examples/*.yaml').map((file) => [file, read(file)]),
  ...PAGES.map((page) => [page, manifestsOf(page).join('---\n')]).filter(([, text]) => text !== ''),
];

function sparkjob(args: string[], input: string) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['dist/sparkjob.js', ...args, '-'], {
    input,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

const YARN_SITE =
  '<configuration><property><name>yarn.resourcemanager.hostname</name><value>rm.example.com</value></property></configuration>';

/** Adds what the docs tell an administrator to make from their own cluster's files. */
function withSite(text: string) {
  const data = { 'yarn-site.xml': YARN_SITE };
  const configMaps = ['hadoop-site', 'secure-hadoop-site'].map((name) => ({
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name },
    data,
  }));
  const spec = { master: 'yarn', image: 'apache/spark:4.1.2', confFiles: data };
  const profile = { apiVersion: 'sparkjob.dev/v1', kind: 'ClusterSparkProfile', metadata: { name: 'hadoop' }, spec };
  const added = text.includes('kind: ClusterSparkProfile') ? configMaps : [profile];
  return [text, ...added.map((object) => JSON.stringify(object))].join('\n---\n');
}

test.each(SETS)('the manifests of %s lint clean, and render', (_file, text) => {
  expect(sparkjob(['lint', '--strict', '--output=json'], withSite(text))).toMatchObject({ status: 0, stdout: '[]\n' });
  const hasJob = /^kind: (Scheduled)?SparkJob$/m.test(text);
  expect(sparkjob(['render'], withSite(text)).status).toBe(hasJob ? 0 : 1);
});

test('every link leads to a file, and to a heading that it has', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('every reason and every metric is explained', () => {
  expect(REASONS.filter((reason) => !read('docs/troubleshooting.md').includes(`\`${reason}\``))).toEqual([]);
  const metrics = [...read('src/operator/metrics.ts').matchAll(/this\.(?:counter|histogram|gauge)\(\s*'(\w+)'/g)].map(
    ([, name]) => `\`sparkjob_${name}`,
  );
  expect(metrics.length).toBeGreaterThan(10);
  expect(metrics.filter((name) => !read('docs/operating.md').includes(name))).toEqual([]);
});
