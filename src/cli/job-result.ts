import type { SparkJob } from '../api/job.ts';

export function exitCodeOf(job: SparkJob): number {
  return job.status?.phase === 'Succeeded' ? 0 : 1;
}

/** Whether the operator has seen this spec, and will do nothing more unless it changes. */
export function isAtRest({ metadata, status }: SparkJob): boolean {
  const resting = status?.phase === 'Succeeded' || status?.phase === 'Failed' || status?.phase === 'Suspended';
  return resting && status.observedGeneration === metadata.generation;
}
