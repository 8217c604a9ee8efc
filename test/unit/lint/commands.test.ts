// These run the built command, as a user would.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { libraryOf } from '../../../src/config/manifests/library.ts';
import { prepareAttempt } from '../../../src/launch/prepare.ts';
import { directoryWith, job } from './support.ts';

const directory = directoryWith({
  'doubtful job.yaml': job({ conf: { 'spark.driver.memony': '1g' } }),
  'wrong.yaml': job({ executor: { memory: '2g', coers: 2 } }),
});

function sparkjob(args: string[], input = '') {
  return new Promise<{ code: number; stdout: string; stderr: string }>((done) => {
    const options = { cwd: directory, env: { KUBECONFIG: join(directory, 'kubeconfig') } };
    const child = execFile(
      process.execPath,
      [resolve('dist/sparkjob.js'), ...args],
      options,
      (_error, stdout, stderr) => done({ code: child.exitCode!, stdout, stderr }),
    );
    child.stdin!.end(input);
  });
}

test('lint prints findings on standard output, and fails on a warning only with --strict', async () => {
  const stdout =
    'doubtful job.yaml:12: warning: Spark has no property spark.driver.memony. Did you mean spark.driver.memory? [unknown-property]\n';
  const stderr = 'Checked 1 job: 0 errors, 1 warning.\n';
  expect(await sparkjob(['lint', 'doubtful job.yaml'])).toEqual({ code: 0, stdout, stderr });
  expect(await sparkjob(['lint', '--strict', 'doubtful job.yaml'])).toEqual({ code: 1, stdout, stderr });
});

test('lint tells a conf file on standard input from a manifest', async () => {
  const { code, stdout } = await sparkjob(['lint', '-o', 'json', '-'], '\nspark.speculation maybe\n');
  expect(JSON.parse(stdout)).toMatchObject([{ rule: 'invalid-value', source: { file: '<stdin>', line: 2 } }]);
  expect(code).toBe(1);
});

test('SARIF names each rule and place', async () => {
  const [run] = JSON.parse((await sparkjob(['lint', '-o', 'sarif', 'doubtful job.yaml'])).stdout).runs;
  const physicalLocation = { artifactLocation: { uri: 'doubtful%20job.yaml' }, region: { startLine: 12 } };
  expect(run.results).toMatchObject([{ ruleIndex: 0, level: 'warning', locations: [{ physicalLocation }] }]);
  expect(run.tool.driver.rules).toEqual([
    { id: 'unknown-property', shortDescription: { text: expect.stringContaining('misspelt') } },
  ]);
});

test('explain prints what it could resolve despite an error', async () => {
  const { code, stdout } = await sparkjob(['explain', '-o', 'json', 'wrong.yaml']);
  expect(JSON.parse(stdout)).toMatchObject([
    { properties: { 'spark.executor.memory': { value: '2g' } }, findings: [{ rule: 'unknown-field' }] },
  ]);
  expect(code).toBe(1);
});

test('explain needs files or a job', async () => {
  expect(await sparkjob(['explain'])).toEqual({
    code: 2,
    stdout: '',
    stderr: 'error: give either manifest files or --job NAME\n',
  });
});

describe('explain --job', () => {
  const object = JSON.parse(job({ executor: { memory: '2g' } }, { namespace: 'team' }));
  const identity = {
    name: 'report',
    namespace: 'team',
    uid: 'a1b2c3d4-0000-4000-8000-000000000000',
    attempt: 1,
    submitTime: 0,
  };
  const plan = prepareAttempt({ job: { object }, library: libraryOf([]), context: 'operator' }, identity).plan!;
  const configMap = plan.objects.find(({ kind }) => kind === 'ConfigMap')!;
  const objects = plan.objects.map(({ apiVersion, kind, metadata }) => ({ apiVersion, kind, name: metadata.name }));
  const environment = {
    sparkProperties: Object.entries({ 'spark.executor.memory': '2048m', 'spark.task.maxFailures': '9' }),
  };
  const replies = new Map<string, object>();
  const server = createServer(({ url }, response) => {
    const reply = replies.get(url!.split('?')[0]!);
    response.writeHead(reply ? 200 : 404).end(JSON.stringify(reply ?? {}));
  });
  let address = '';

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const kubeconfig = {
      'current-context': 'test',
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'test', namespace: 'team' } }],
      clusters: [{ name: 'test', cluster: { server: address, 'insecure-skip-tls-verify': true } }],
      users: [{ name: 'test', user: {} }],
    };
    writeFileSync(join(directory, 'kubeconfig'), JSON.stringify(kubeconfig));
  });
  afterAll(() => void server.close());

  function serve(status: object, uiPath: string) {
    replies.clear();
    replies.set('/apis/sparkjob.dev/v1/namespaces/team/sparkjobs/report', { ...object, status });
    replies.set(`/api/v1/namespaces/team/configmaps/${configMap.metadata.name}`, configMap);
    replies.set(`${uiPath}/api/v1/applications`, [{ id: 'app-1' }]);
    replies.set(`${uiPath}/api/v1/applications/app-1/environment`, environment);
  }

  async function expectLiveLayers() {
    const { stdout, stderr } = await sparkjob(['explain', '--job', 'report', '--live', '-o', 'json']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)[0].properties).toMatchObject({
      'spark.executor.memory': { value: '2g', source: { layer: 'SparkJob/report' } },
      'spark.task.maxFailures': { value: '9', source: { layer: 'application' } },
    });
  }

  test("--live reaches a driver in a pod through the API server's proxy", async () => {
    serve(
      { phase: 'Running', podName: 'p', tracking: { objects, uiPort: 4040 } },
      '/api/v1/namespaces/team/pods/p:4040/proxy',
    );
    await expectLiveLayers();
  });

  test('--live reaches a driver on YARN through its tracking URL', async () => {
    serve(
      { phase: 'Running', podName: 'p', tracking: { objects }, yarn: { trackingUrl: `${address}/proxy/app-1/` } },
      '/proxy/app-1',
    );
    await expectLiveLayers();
  });

  test('a finished job can be explained, but not live', async () => {
    serve({ phase: 'Succeeded', tracking: { objects } }, '');
    expect((await sparkjob(['explain', '--job', 'report'])).stdout).toMatch(
      /executor.memory +2g +SparkJob\/report spec.executor.memory/,
    );
    expect((await sparkjob(['explain', '--job', 'report', '--live'])).stderr).toBe(
      'error: --live needs a running driver, and report is Succeeded\n',
    );
  });
});
