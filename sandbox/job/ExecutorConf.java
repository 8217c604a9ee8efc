import org.apache.spark.SparkEnv;

/** Lets SQL's reflect() read a property where the task runs. */
public final class ExecutorConf {
  public static String get(String key) {
    return SparkEnv.get().conf().get(key, "unset");
  }
}
