// Where and how a job runs, from the properties that say so.
import type { DeployMode } from '../api/settings.ts';
import { error, warning } from './findings.ts';
import type { Merged } from './merge.ts';
import { displayValue } from './redaction.ts';
import type { Master, MasterKind, Property, ResolveInput, SourcedValue } from './resolved.ts';
import type { Finding } from './source.ts';

const MASTER = 'spark.master';
const DEPLOY_MODE = 'spark.submit.deployMode';
const HOST = String.raw`(?:[\w.-]+|\[[\da-fA-F:.]+\])`;

const MASTER_PATTERNS: [MasterKind, RegExp][] = [
  ['k8s', /^k8s(:\/\/\S+)?$/],
  ['yarn', /^yarn(-client|-cluster)?$/],
  ['standalone', new RegExp(String.raw`^spark://${HOST}:\d{1,5}(,(spark://)?${HOST}:\d{1,5})*/?$`)],
  ['mesos', /^mesos:\/\/\S+$/],
  ['local', /^local(\[(\d+|\*)(\s?,\s?\d+)?\]|-cluster\[[\d\s,]+\])?$/],
];

const THIS_CLUSTER = /^k8s(:\/\/(https:\/\/)?kubernetes(\.default(\.svc(\.cluster\.local)?)?)?(:443)?\/?)?$/;
const LONGEST_MASTER = 1024;

export function parseMaster(text: string): Master | undefined {
  const kind =
    text.length > LONGEST_MASTER ? undefined : MASTER_PATTERNS.find(([, pattern]) => pattern.test(text))?.[0];
  if (kind === undefined) return undefined;
  return { kind, url: kind === 'yarn' || THIS_CLUSTER.test(text) ? kind : text };
}

/** Also brings `properties` into line: `--master`, and the mode that `yarn-client` or `yarn-cluster` implies. */
export function resolveMaster(
  merged: Merged,
  input: ResolveInput,
): { master: Master; deployMode: DeployMode; findings: Finding[] } {
  const { properties } = merged;
  const findings: Finding[] = [];
  const source = { layer: 'command-line' };
  if (input.masterOverride !== undefined) placeOnTop(properties, MASTER, { value: input.masterOverride, source });
  const given = properties.get(MASTER);
  const text = given?.value.trim() ?? input.defaultMaster ?? 'k8s';
  let master = parseMaster(text);
  if (!master) {
    const message = `${displayValue(MASTER, text)} is not a master: write k8s, yarn, spark://host:port, mesos://host:port, local or local[N].`;
    findings.push(error('invalid-master', message, given?.source ?? source));
  } else if (master.kind === 'k8s' && master.url !== 'k8s' && input.context === 'operator') {
    const message =
      'The operator runs jobs on its own Kubernetes cluster, and ignores the address in this master: write k8s.';
    findings.push(warning('master-address-ignored', message, given?.source ?? source));
    master = undefined;
  }
  master ??= { kind: 'k8s', url: 'k8s' };
  const remote = properties.get('spark.remote');
  if (remote) {
    const message = `${remote.writtenAs ?? 'spark.remote'} makes a Spark Connect client, which Spark refuses to give a master: remove it, and connect in the application's code.`;
    findings.push(error('invalid-master', message, remote.source));
  }

  if (given && master.kind === 'yarn' && text !== 'yarn') applyLegacyMode(merged, given, text.slice('yarn-'.length));
  // A local master that the command line chose has no other mode, whatever the job says for its real cluster.
  const isChosenHere = input.masterOverride !== undefined || !given;
  if (isChosenHere && master.kind === 'local' && properties.get(DEPLOY_MODE)?.value === 'cluster') {
    placeOnTop(properties, DEPLOY_MODE, { value: 'client', source });
  }

  const mode = properties.get(DEPLOY_MODE);
  const usualMode = master.kind === 'k8s' || master.kind === 'yarn' ? 'cluster' : 'client';
  const modeText = mode?.value.trim() ?? usualMode;
  if (modeText === 'cluster' || modeText === 'client') return { master, deployMode: modeText, findings };
  const message = `${displayValue(DEPLOY_MODE, modeText)} is not a deploy mode: write cluster or client.`;
  return {
    master,
    deployMode: usualMode,
    findings: [...findings, error('invalid-deploy-mode', message, mode?.source ?? source)],
  };
}

function placeOnTop(properties: Map<string, Property>, key: string, given: SourcedValue): void {
  const below = properties.get(key);
  if (!below) return void properties.set(key, { ...given, shadowed: [] });
  const { shadowed, ...winner } = below;
  properties.set(key, { ...given, shadowed: [winner, ...shadowed] });
}

/** The implied mode counts as written where the master was. */
function applyLegacyMode({ properties, layers }: Merged, master: Property, mode: string): void {
  const height = ({ source, writtenAs }: SourcedValue): number => {
    if (source.layer === 'command-line') return Infinity;
    const layer = layers.findIndex(({ name }) => name === source.layer);
    const isTyped = source.field === 'spec.master' || source.field === 'spec.deployMode';
    return writtenAs ? -1 : layer + (isTyped ? 0.5 : 0);
  };
  const implied = { value: mode, source: master.source, writtenAs: master.value };
  const stated = properties.get(DEPLOY_MODE);
  if (stated && height(stated) > height(master)) stated.shadowed.unshift(implied);
  else placeOnTop(properties, DEPLOY_MODE, implied);
  properties.set(MASTER, { ...master, value: 'yarn' });
}
