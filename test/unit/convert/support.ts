import { posix } from 'node:path';
import { convertFiles } from '../../../src/convert/convert.ts';

type Files = Record<string, string | Uint8Array>;

/** Converts `text` as /jobs/<name>, on a machine that holds only `files`. */
export function convert(text: string | Uint8Array, { name = 'job.sh', files = {} as Files, ...options }: any = {}) {
  const readFile = (path: string) => {
    const content = files[posix.relative('/jobs', path)];
    if (content === undefined) return { problem: 'no such file or directory' };
    return { size: Buffer.from(content).length, bytes: Buffer.from(content) };
  };
  const input = { path: `/jobs/${name}`, bytes: Buffer.from(text), isNamed: true };
  const { objects, findings } = convertFiles([input], { readFile, ...options });
  const messages = (severity: string) =>
    findings.filter((item) => item.severity === severity).map((item) => `${item.source.line}: ${item.message}`);
  const last = objects.at(-1) as any;
  return {
    objects: objects as any[],
    spec: last?.spec?.jobTemplate?.spec ?? last?.spec,
    errors: messages('error'),
    warnings: messages('warning'),
  };
}
