import { expect, test } from '@jest/globals';
import { WorkQueue } from '../../../src/kube/work-queue.ts';
import { until } from '../../support/loopback.ts';

function queueOf(workers: number, work: (key: string, done: string[]) => unknown = () => undefined) {
  const done: string[] = [];
  const errors: unknown[] = [];
  const queue = new WorkQueue({
    workers,
    work: async (key) => {
      done.push(key);
      return (await work(key, done)) as number | undefined;
    },
    onError: (_key, error) => errors.push(error),
  });
  return { queue, done, errors };
}

test('namespaces take turns, and a key waits only once', async () => {
  const { queue, done } = queueOf(1);
  for (const key of ['flood/1', 'flood/2', 'flood/1', 'flood/3', 'quiet/1']) queue.add(key);
  queue.resume();
  await until(() => !queue.busy);
  expect(done).toEqual(['flood/1', 'quiet/1', 'flood/2', 'flood/3']);
});

test('a key that changes while it is worked on is worked on again afterwards, not at once', async () => {
  const finishes: (() => void)[] = [];
  const { queue, done } = queueOf(4, () => new Promise<void>((resolve) => finishes.push(resolve)));
  queue.add('a/1');
  queue.resume();
  for (const key of ['a/1', 'a/1', 'a/2']) queue.add(key);
  await until(() => done.length === 2);
  expect(done).toEqual(['a/1', 'a/2']);
  finishes[0]();
  await until(() => done.length === 3);
  expect([done[2], queue.depth]).toEqual(['a/1', 0]);
});

test('a key comes back after a failure, and at the time that it asks for', async () => {
  const { queue, done, errors } = queueOf(1, (_key, { length }) => {
    if (length === 1) throw new Error('first');
    return length === 2 ? Date.now() + 5 : Date.now() + 2 ** 40;
  });
  queue.add('a/1');
  queue.resume();
  await until(() => done.length >= 3 && !queue.busy);
  expect([done.length, errors.length]).toEqual([3, 1]);
});
