// Ten thousand jobs: launching them, restarting beside them, and idling once they have finished.
import { setTimeout as sleep } from 'node:timers/promises';
import type { SparkJob } from '../src/api/job.ts';
import { JOBS } from '../src/kube/paths.ts';
import { fakeKubelet } from '../test/support/fake-kubelet.ts';
import {
  benchJob,
  cpuMs,
  inParallel,
  metric,
  peakMegabytes,
  quiet,
  Stage,
  until,
  writesSoFar,
  type Figures,
} from './stage.ts';

const COUNT = 10_000;
const IDLE_SECONDS = 65;

export function scale(): Promise<Figures> {
  return Stage.during(async (stage) => {
    const first = await stage.operator();
    const cpuBefore = cpuMs(first);
    const rate = await stage.burst(stage.createJob, COUNT);
    await quiet();
    const [cpu, memory] = [cpuMs(first) - cpuBefore, peakMegabytes(first)];
    await first.stop();

    const start = performance.now();
    const second = await stage.operator();
    const restart = performance.now() - start;
    await quiet();
    return {
      'operator at 10,000, jobs a minute': rate,
      'CPU a job at 10,000, ms': cpu / COUNT,
      'peak memory at 10,000, MB': Math.max(memory, peakMegabytes(second)),
      'restart with 10,000, s': restart / 1000,
      'writes after that restart': await writesSoFar(),
    };
  });
}

/** Watches are told apart from other reads by the API server's own count. */
async function readsOtherThanWatches(stage: Stage): Promise<number> {
  const response = await stage.api.open({ method: 'GET', path: '/metrics' });
  const lines = (await response.toArray()).join('').split('\n');
  const ours = /^apiserver_request_total\{.*resource="(\w*spark\w+|pods|configmaps)".*verb="(GET|LIST)"/;
  return lines.filter((line) => ours.test(line)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

/** One job is run to its end, and the rest are given its status directly, which is much quicker. */
async function seedFinishedJobs(stage: Stage): Promise<void> {
  const operator = await stage.operator();
  const kubelet = fakeKubelet(stage.api, () => 0);
  await stage.createJob('sample');
  await until(async () => (await metric('sparkjob_jobs{phase="Succeeded"')) === 1, 500);
  await quiet();
  await Promise.all([kubelet.stop(), operator.stop()]);
  const [sample] = await stage.api.list<SparkJob>(JOBS);
  await inParallel(COUNT - 1, async (index) =>
    stage.api.replaceStatus(await stage.api.create(benchJob(`finished-${index}`)), sample?.status ?? {}),
  );
}

export function idle(): Promise<Figures> {
  return Stage.during(async (stage) => {
    await seedFinishedJobs(stage);
    await stage.operator();
    await quiet();

    const calls = async (): Promise<number> => (await writesSoFar()) + (await readsOtherThanWatches(stage));
    const before = await calls();
    await sleep(IDLE_SECONDS * 1000);
    return {
      [`calls but watches and the lease in ${IDLE_SECONDS} s, 10,000 finished jobs`]: (await calls()) - before,
    };
  });
}
