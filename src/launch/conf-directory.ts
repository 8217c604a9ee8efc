// The files of SPARK_CONF_DIR, which is also Hadoop's conf directory.
import { writeProperties } from '../config/properties.ts';
import type { ResolvedFile, ResolvedJob } from '../config/resolved.ts';
import type { Draft } from './draft.ts';
import { envScriptFiles } from './env-script.ts';

export const PROPERTIES_FILE = 'spark.properties';

export type FileContent = { text: string } | { base64: string };

const HADOOP_FILES = ['core-site.xml', 'hdfs-site.xml', 'yarn-site.xml', 'mapred-site.xml'];

const OUR_FILE = /^(?:spark\.properties|spark-env-\d+\.sh|sparkjob-.*)$/;

export function hasHadoopFiles({ confFiles }: ResolvedJob): boolean {
  return HADOOP_FILES.some((name) => confFiles.has(name));
}

/** Kubernetes' rule for a ConfigMap's key, which also keeps a name inside its directory. */
function isPlainName(name: string): boolean {
  return /^[\w.-]{1,200}$/.test(name) && name !== '.' && !name.startsWith('..');
}

function checkNames(draft: Draft, files: Map<string, ResolvedFile>): void {
  for (const [name, { source }] of files) {
    if (isPlainName(name)) continue;
    const message = `${JSON.stringify(name)} cannot be a file's name: use up to 200 letters, digits, dots, dashes and underscores.`;
    draft.refuse('invalid-file-name', message, source);
  }
}

export function checkFileNames(draft: Draft): void {
  checkNames(draft, draft.job.confFiles);
  checkNames(draft, draft.job.appFiles);
  for (const [name, { source }] of draft.job.confFiles) {
    if (!OUR_FILE.test(name)) continue;
    const message = `The operator writes a conf file called ${name} itself. Rename yours; properties belong in spark-defaults.conf.`;
    draft.refuse('operator-owned', message, source);
  }
}

export function confDirectory(draft: Draft): Map<string, FileContent> {
  const files = new Map<string, FileContent>([[PROPERTIES_FILE, { text: writeProperties(draft.conf) }]]);
  for (const [name, text] of envScriptFiles(draft)) files.set(name, { text });
  for (const [name, file] of draft.job.confFiles) files.set(name, file);
  return files;
}
