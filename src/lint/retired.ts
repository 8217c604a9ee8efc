// Names that Spark once read, or that guides say it reads, and what to do instead.

const NOT_NEEDED = 'Remove it.';
const use = (key: string): string => `Use ${key}.`;
const UNIFIED_MEMORY =
  'Remove it, or tune spark.memory.fraction and spark.memory.storageFraction, which mean something else.';

const RETIRED_KEYS = new Map([
  ['spark.akka.frameSize', use('spark.rpc.message.maxSize')],
  ['spark.akka.timeout', use('spark.network.timeout')],
  ['spark.akka.askTimeout', use('spark.rpc.askTimeout')],
  ['spark.akka.lookupTimeout', use('spark.rpc.lookupTimeout')],
  ['spark.core.connection.ack.wait.timeout', use('spark.network.timeout')],
  ['spark.core.connection.auth.wait.timeout', use('spark.network.timeout')],
  ['spark.storage.memoryFraction', UNIFIED_MEMORY],
  ['spark.storage.safetyFraction', UNIFIED_MEMORY],
  ['spark.storage.unrollFraction', UNIFIED_MEMORY],
  ['spark.shuffle.memoryFraction', UNIFIED_MEMORY],
  ['spark.shuffle.safetyFraction', UNIFIED_MEMORY],
  ['spark.memory.useLegacyMode', UNIFIED_MEMORY],
  ['spark.ui.acls.enable', 'Access control stays off: use spark.acls.enable.'],
  ['spark.cleaner.ttl', 'Remove it: cleanup is automatic.'],
  ['spark.shuffle.spill', 'Remove it: Spark always spills when it must.'],
  ['spark.shuffle.consolidateFiles', NOT_NEEDED],
  ['spark.shuffle.blockTransferService', NOT_NEEDED],
  ['spark.closure.serializer', NOT_NEEDED],
  ['spark.broadcast.factory', NOT_NEEDED],
  ['spark.broadcast.port', NOT_NEEDED],
  ['spark.fileserver.port', NOT_NEEDED],
  ['spark.replClassServer.port', NOT_NEEDED],
  ['spark.executor.port', NOT_NEEDED],
  ['spark.sql.tungsten.enabled', NOT_NEEDED],
  ['spark.executor.plugins', use('spark.plugins')],
  ['spark.kubernetes.pyspark.pythonVersion', use('spark.pyspark.python')],
]);

const RETIRED_PREFIXES = ['spark.akka.', 'spark.tachyonStore.', 'spark.externalBlockStore.'];

/** Undefined unless the key is one that Spark no longer reads. */
export function remedyForRetiredKey(key: string): string | undefined {
  return RETIRED_KEYS.get(key) ?? (RETIRED_PREFIXES.some((prefix) => key.startsWith(prefix)) ? NOT_NEEDED : undefined);
}

/** Wrong names that are too far from the right one to be found by spelling. */
export const MISTAKEN_KEYS = new Map([
  ['spark.kryo.register', 'spark.kryo.registrator'],
  ['spark.num.executors', 'spark.executor.instances'],
  ['spark.executor.number', 'spark.executor.instances'],
  ['spark.shuffle.partitions', 'spark.sql.shuffle.partitions'],
  ['spark.deploy.mode', 'spark.submit.deployMode'],
  ['spark.deployMode', 'spark.submit.deployMode'],
  ['spark.pyFiles', 'spark.submit.pyFiles'],
  ['spark.packages', 'spark.jars.packages'],
]);

export const RETIRED_VARIABLES = new Map([
  ['SPARK_EXECUTOR_INSTANCES', use('spark.executor.instances')],
  ['SPARK_JAVA_OPTS', use('spark.driver.extraJavaOptions and spark.executor.extraJavaOptions')],
  ['SPARK_CLASSPATH', use('spark.driver.extraClassPath and spark.executor.extraClassPath')],
  ['SPARK_YARN_USER_ENV', use('spark.yarn.appMasterEnv.* and spark.executorEnv.*')],
  ['SPARK_YARN_QUEUE', use('spark.yarn.queue')],
]);
