// Runs DumpProperties.java on a real Spark.
import { execFile } from 'node:child_process';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { PropertyType } from '../../src/config/catalog/types.ts';

export interface DumpedEntry {
  type: PropertyType;
  unit?: string;
  values?: string[];
  ignoresCase?: boolean;
  default?: string;
  fallback?: string;
  since: string;
  aliases: string[];
  isPublic: boolean;
  /** The probes that Spark accepts as its value. */
  accepted: string[];
}

export interface Dump {
  probes: string[];
  entries: Record<string, DumpedEntry>;
  /** Text in Spark's classes that looks like a key. */
  literals: string[];
  alternates: Record<string, string[]>;
  /** Key and version. */
  deprecated: Record<string, string>;
  removed: Record<string, string>;
}

const MACHINES = [
  { name: 'first', processors: 2, heap: '768m', timeZone: 'UTC', address: '127.0.0.1' },
  { name: 'second', processors: 24, heap: '1g', timeZone: 'Asia/Tokyo', address: '127.0.0.2' },
] as const;

async function dumpOn(machine: (typeof MACHINES)[number], sparkHome: string): Promise<Dump> {
  const jars = join(sparkHome, 'jars');
  const options = [
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    `-XX:ActiveProcessorCount=${machine.processors}`,
    `-Xmx${machine.heap}`,
    `-Duser.timezone=${machine.timeZone}`,
    `-Duser.name=${machine.name}`,
    ...['user.home', 'user.dir', 'java.io.tmpdir'].map((name) => `-D${name}=/${machine.name}`),
  ];
  const env = { PATH: process.env.PATH, SPARK_LOCAL_IP: machine.address, DEFAULT_ARTIFACT_REPOSITORY: machine.name };
  const command = [...options, '-cp', `${jars}/*`, resolve('scripts/catalog/DumpProperties.java'), jars];
  const { stdout } = await promisify(execFile)('java', command, { env, maxBuffer: 64 * 1024 * 1024 });
  return JSON.parse(stdout) as Dump;
}

/** Spark is asked as if on two machines, and a default is kept only if both give the same. */
export async function dumpProperties(sparkHome: string): Promise<Dump> {
  const dump = await dumpOn(MACHINES[0], sparkHome);
  const other = await dumpOn(MACHINES[1], sparkHome);
  for (const [key, entry] of Object.entries(dump.entries)) {
    if (entry.default !== other.entries[key]?.default) delete entry.default;
  }
  return dump;
}
