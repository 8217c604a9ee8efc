// The operator calls only addresses that an administrator wrote, and spark-submit must go where the operator looks.
import { shorten } from '../findings.ts';
import { isTrusted } from '../layer.ts';
import { parseMaster } from '../master.ts';
import { displayValue } from '../redaction.ts';
import { HADOOP_PREFIX, type ResourceManagerSearch } from '../resource-manager.ts';
import type { Finding } from '../source.ts';
import { checkLocked } from './locked.ts';
import { Rule, type Subject } from './subject.ts';

const MASTER_RULE = new Rule('policy-master', "a remote master must be the cluster profile's:");
const RESOURCE_MANAGER_RULE = new Rule(
  'policy-resource-manager',
  "the ResourceManager's settings come only from the cluster profile:",
);

const RESOURCE_MANAGER_SETTING =
  /^yarn\.(resourcemanager\.|federation\.|http\.policy$|client\.failover-(no-ha-)?proxy-provider$)/;
const CONF_DIRECTORY_VARIABLES = ['HADOOP_CONF_DIR', 'YARN_CONF_DIR', 'SPARK_CONF_DIR'];
const DECIDING_FILES = ['yarn-site.xml', 'core-site.xml'];

/** `search` is what the cluster profile says about YARN. */
export function checkDestination(subject: Subject, search: () => ResourceManagerSearch): Finding[] {
  const { job, baseline } = subject;
  const { kind, url } = job.master;
  if (kind === 'k8s' || kind === 'local') return [];
  const provided = parseMaster(baseline.merged.properties.get('spark.master')?.value.trim() ?? '');
  if (provided?.url !== url && !(kind === 'yarn' && search().resourceManager)) {
    const source = job.properties.get('spark.master')?.source ?? job.sourceOf();
    const remedy = 'set clusterProfile to one that provides this master';
    return [MASTER_RULE.refuse(`The master is ${displayValue('spark.master', url)}`, source, remedy)];
  }
  if (kind === 'yarn') return checkResourceManager(subject, search().dependencies);
  return checkLocked(subject, MASTER_RULE, (key) => /^spark\.master\.rest\.(port|host)$/.test(key), 'remove it');
}

function checkResourceManager(subject: Subject, dependencies: Set<string>): Finding[] {
  const { merged, claims } = subject;
  const rule = RESOURCE_MANAGER_RULE;
  const decides = (name: string): boolean => RESOURCE_MANAGER_SETTING.test(name) || dependencies.has(name);
  const ownFiles = [...merged.hadoopFiles].flatMap(([name, { include }]) => {
    const source = merged.confFiles.get(name)?.source;
    if (!source || isTrusted(source)) return [];
    if (DECIDING_FILES.includes(name))
      return [rule.refuse(`${name} is replaced`, source, 'give other settings as spark.hadoop.* in conf')];
    return include ? [rule.refuse(`${name} includes another file`, include, 'write its settings out')] : [];
  });
  if (ownFiles.length > 0) return ownFiles;

  const variables = [
    ...CONF_DIRECTORY_VARIABLES,
    ...[...dependencies].flatMap((name) => /^env\.(\w+)/.exec(name)?.[1] ?? []),
  ];
  const indirect = [
    ...variables.flatMap((name) => claims.variables.get(name) ?? []),
    ...[...claims.systemProperties].flatMap(([name, list]) => (decides(name) ? list : [])),
  ].filter(({ source }) => !isTrusted(source));
  // The launch sets the conf directories itself, after envFrom.
  const fromEnvFrom =
    variables.length > CONF_DIRECTORY_VARIABLES.length
      ? subject.blindSpotFor(variables.slice(CONF_DIRECTORY_VARIABLES.length))
      : undefined;
  const blindSpot = merged.environment.scriptBlindSpots()[0] ?? claims.hiddenOptions[0] ?? fromEnvFrom;
  return [
    ...checkLocked(
      subject,
      rule,
      (key) => key.startsWith(HADOOP_PREFIX) && decides(key.slice(HADOOP_PREFIX.length)),
      'leave it as it is',
    ),
    ...indirect.map(({ name, source }) => rule.refuse(`${shorten(name)} is set`, source, 'remove it')),
    ...(blindSpot
      ? [
          rule.refuse(
            `The ResourceManager could be set unseen by ${blindSpot.what}`,
            blindSpot.source,
            'write it so that it can be read',
          ),
        ]
      : []),
  ];
}
