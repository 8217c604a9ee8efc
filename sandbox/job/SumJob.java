import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Adds up 1 to 1000 on the executors and prints "Sum is 500500", then obeys its arguments in order:
 * sleep=SECONDS, throw=MESSAGE, exit=CODE, conf=KEY (prints a property) and env=NAME (prints a variable).
 * Any other argument is only echoed.
 */
public final class SumJob {
  public static void main(String[] arguments) throws InterruptedException {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf().setIfMissing("spark.app.name", "sum"))) {
      JavaRDD<Long> numbers = spark.parallelize(LongStream.rangeClosed(1, 1000).boxed().collect(Collectors.toList()), 2);
      List<String> executors = numbers.mapPartitions(part -> List.of(SparkEnv.get().executorId()).iterator()).collect();
      System.out.println("Spark " + spark.version() + " ran tasks on executors " + executors);
      System.out.println("Sum is " + numbers.reduce(Long::sum));
      System.out.println("Arguments are " + Arrays.toString(arguments));
      for (String argument : arguments) obey(argument, spark.getConf());
    }
  }

  private static void obey(String argument, SparkConf conf) throws InterruptedException {
    int split = argument.indexOf('=') + 1;
    String value = argument.substring(split);
    switch (argument.substring(0, split)) {
      case "sleep=":
        Thread.sleep(Long.parseLong(value) * 1000);
        break;
      case "throw=":
        throw new IllegalStateException(value);
      case "exit=":
        System.exit(Integer.parseInt(value));
        break;
      case "conf=":
        System.out.println("Property " + value + " is " + conf.get(value, "unset"));
        break;
      case "env=":
        System.out.println("Variable " + value + " is " + System.getenv().getOrDefault(value, "unset"));
        break;
      default:
        break;
    }
  }
}
