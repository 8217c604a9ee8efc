import { readFileSync } from 'node:fs';
import { Agent, get } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { NODE_IP, run, RUN_DIRECTORY } from './sandbox.ts';

/** Where kubectl and apply work, unless an argument or an object names another namespace. */
export const JOB_NAMESPACE = 'jobs';

export const kubectl = (...args: string[]) => run('kubectl', ['--namespace', JOB_NAMESPACE, ...args]);

export const helm = (...args: string[]) => run('helm', args);

export function apply(
  ...objects: { metadata: { namespace?: string } & Record<string, unknown>; [field: string]: unknown }[]
) {
  const items = objects.map((object) => ({ ...object, metadata: { namespace: JOB_NAMESPACE, ...object.metadata } }));
  return run('kubectl', ['apply', '--filename', '-'], JSON.stringify({ apiVersion: 'v1', kind: 'List', items }));
}

/** Makes namespaces that enforce the restricted Pod Security level. */
export function createNamespaces(...names: string[]) {
  const labels = { 'pod-security.kubernetes.io/enforce': 'restricted' };
  return apply(...names.map((name) => ({ apiVersion: 'v1', kind: 'Namespace', metadata: { name, labels } })));
}

/** The names of whatever `kubectl get` finds, as kind/name. */
export async function namesOf(...args: string[]) {
  return (await kubectl('get', ...args, '--output=name')).split('\n').filter(Boolean);
}

const agent = new Agent({ keepAlive: true });

/** A GET from the API server. Polling with kubectl would take a core from the jobs. */
export function readText(path: string) {
  const ca = readFileSync(join(RUN_DIRECTORY, 'api/ca.crt'));
  const [token] = readFileSync(join(RUN_DIRECTORY, 'api/tokens.csv'), 'utf8').split(',');
  return new Promise<string>((resolve, reject) => {
    get(`https://${NODE_IP}:6443${path}`, { agent, ca, headers: { authorization: `Bearer ${token}` } }, (response) => {
      text(response).then((body) => {
        if (response.statusCode === 200) resolve(body);
        else reject(new Error(`GET ${path} gave ${response.statusCode}: ${body}`));
      }, reject);
    }).on('error', reject);
  });
}

export const read = async <T>(path: string) => JSON.parse(await readText(path)) as T;
