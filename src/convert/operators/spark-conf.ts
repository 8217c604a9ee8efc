import { whyNotForAJob } from '../unwanted-properties.ts';
import type { Fields } from './fields.ts';

/** `sparkConf`, which both operators have, without the keys that a job cannot set. */
export function readSparkConf(spec: Fields): Map<string, string> {
  const conf = spec.child('sparkConf');
  const properties = new Map<string, string>();
  for (const key of conf.names()) {
    const why =
      key === 'spark.kubernetes.namespace' ? 'a job runs in the namespace of its manifest' : whyNotForAJob(key);
    if (why) conf.leaveOut(key, why);
    else properties.set(key, conf.text(key) ?? '');
  }
  return properties;
}
