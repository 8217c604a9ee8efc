import type { Draft } from '../draft.ts';
import type { PodBuilder } from '../pod/builder.ts';
import { useScratchDirectory } from '../pod/security.ts';
import { RESOURCE_LISTS } from '../resources.ts';

const IN_WORK_DIRECTORY = /^local:\/+opt\/spark\/work-dir\/[^/]+$/;

/** A cluster-mode driver copies each listed file to its working directory, and first deletes one that is already there. */
export function protectImageFiles(draft: Draft, pod: PodBuilder, application: string): void {
  const copied = RESOURCE_LISTS.flatMap((key) => draft.list(key));
  if (draft.job.language === 'jvm') copied.push(application);
  if (copied.some((uri) => IN_WORK_DIRECTORY.test(uri))) useScratchDirectory(pod);
}
