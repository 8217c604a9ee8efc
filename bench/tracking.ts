// What it costs to follow a job with many executors, and many jobs on YARN.
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobSpec, SparkJob } from '../src/api/job.ts';
import type { Pod } from '../src/api/kubernetes.ts';
import { ROLE_LABEL } from '../src/api/names.ts';
import { Informer } from '../src/kube/informer.ts';
import { CLUSTER_PROFILES, JOBS, PODS } from '../src/kube/paths.ts';
import { fakeKubelet } from '../test/support/fake-kubelet.ts';
import { loopback, reply } from '../test/support/loopback.ts';
import { inParallel, metric, quiet, Stage, until, type Figures } from './stage.ts';

const EXECUTORS = 1000;
const YARN_JOBS = 1000;

function watchJob(stage: Stage, name: string, onChange: (job: SparkJob) => void): void {
  const options = { type: JOBS, fieldSelector: `metadata.name=${name}`, onError: (): void => undefined };
  void new Informer<SparkJob>(stage.api, { ...options, onChange: (_previous, job) => job && onChange(job) }).run(
    stage.signal,
  );
}

function executorOf(driver: Pod, index: number): Pod {
  const { name, namespace, uid = '', labels } = driver.metadata;
  const ownerReferences = [{ ...PODS, name, uid }];
  const metadata = {
    name: `executor-${index}`,
    namespace,
    labels: { ...labels, [ROLE_LABEL]: 'executor' },
    ownerReferences,
  };
  return { ...PODS, metadata, spec: { serviceAccountName: 'spark', containers: [{ name: 'spark', image: 'spark' }] } };
}

export function executors(): Promise<Figures> {
  return Stage.during(async (stage) => {
    await stage.operator();
    const kubelet = fakeKubelet(stage.api, () => undefined);
    await stage.timeOne(stage.createJob, 'wide');
    await quiet();
    const [driver] = await stage.api.list<Pod>(PODS);
    const writes: number[] = [];
    let running = 0;
    watchJob(stage, 'wide', ({ status }) => {
      if (status?.executors) writes.push(performance.now());
      running = status?.executors?.running ?? 0;
    });
    if (driver) await inParallel(EXECUTORS, (index) => stage.api.create(executorOf(driver, index)));
    await until(() => running === EXECUTORS);
    await kubelet.stop();
    const inSecondFrom = (start: number): number =>
      writes.filter((time) => time >= start && time < start + 1000).length;
    return { 'most status writes in a second, 1,000 executors': Math.max(...writes.map(inSecondFrom)) };
  });
}

export function yarn(): Promise<Figures> {
  return Stage.during(async (stage) => {
    const times: number[] = [];
    let finishedTag = '';
    const resourceManager = await loopback(({ url }, response) => {
      times.push(performance.now());
      const app = (url.searchParams.get('applicationTags') ?? '').split(',').map((tag) => {
        const [state, finalStatus] = tag === finishedTag ? ['FINISHED', 'SUCCEEDED'] : ['RUNNING', 'UNDEFINED'];
        return { id: `application_${tag}`, user: 'etl', applicationTags: tag, state, finalStatus };
      });
      reply(response, { apps: { app } });
    });
    const spec: Partial<JobSpec> = {
      master: 'yarn',
      hadoopUser: 'etl',
      conf: { 'spark.hadoop.yarn.resourcemanager.hostname': '127.0.0.1' },
    };
    const profile = {
      ...CLUSTER_PROFILES,
      metadata: { name: 'default' },
      spec: { ...spec, yarn: { resourceManagerUrls: [resourceManager.url] } },
    };
    await stage.api.create(profile);
    await stage.operator();
    const kubelet = fakeKubelet(stage.api, () => 0);
    await stage.burst(stage.createJob, YARN_JOBS);
    await until(async () => (await metric('sparkjob_jobs{phase="Running"')) === YARN_JOBS, 1000);
    await quiet();
    await kubelet.stop();

    // A round is a run of requests with no pause of a second in it.
    times.length = 0;
    await sleep(9000);
    const starts = times.flatMap((time, index) => (time - (times[index - 1] ?? 0) > 1000 ? [index] : []));
    const requests = Math.max(...starts.map((start, index) => (starts[index + 1] ?? times.length) - start));

    let latest: SparkJob | undefined;
    watchJob(stage, 'burst-500', (job) => (latest = job));
    await until(() => latest);
    // Just after a round, which is the worst moment.
    const seen = times.length;
    await until(() => times.length > seen && performance.now() - (times.at(-1) ?? 0) > 200);
    const ended = performance.now();
    finishedTag = latest?.status?.tracking?.yarn?.tag ?? '';
    await until(() => latest?.status?.phase === 'Succeeded');
    resourceManager.close();
    return {
      'requests a round, 1,000 YARN jobs': requests,
      'an ending shows after, s': (performance.now() - ended) / 1000,
    };
  });
}
