import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.network.util.ByteUnit;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.util.Utils;

/** Says what the real Java, Spark and Hadoop make of each input, as one line of JSON: null where they refuse it. */
public class Oracle {
  public static void main(String[] args) throws Exception {
    if (args[0].equals("conf")) {
      SparkConf conf = new SparkConf();
      Map<String, String> values = new TreeMap<>();
      for (String key : Arrays.copyOfRange(args, 1, args.length)) if (conf.contains(key)) values.put(key, conf.get(key));
      System.out.println(json(values));
      return;
    }
    for (String request : Files.readAllLines(Path.of(args[1]))) {
      String[] words = request.split(" ", 2);
      System.out.println(attempt(() -> answer(words[0], words[1])));
    }
  }

  static Object answer(String question, String input) throws Exception {
    switch (question) {
      case "java":
        Properties properties = new Properties();
        properties.load(new StringReader(Files.readString(Path.of(input), StandardCharsets.UTF_8)));
        return properties;
      case "spark":
        Map<String, String> values = new TreeMap<>();
        Utils.getPropertiesFromFile(input).foreach(pair -> values.put(pair._1(), pair._2()));
        return values;
      case "size":
        return JavaUtils.byteStringAs(input, ByteUnit.BYTE);
      case "time":
        return JavaUtils.timeStringAsMs(input);
      default:
        Configuration configuration = new Configuration(false);
        for (String file : input.split(" ")) configuration.addResource(new FileInputStream(file));
        return configuration.get("a", "absent");
    }
  }

  static String attempt(Callable<Object> question) {
    try {
      return json(question.call());
    } catch (Exception refusal) {
      return "null";
    }
  }

  static String json(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream().map(e -> json(e.getKey()) + ":" + json(e.getValue())).collect(Collectors.joining(",", "{", "}"));
    }
    if (value instanceof String text) {
      return text.chars().mapToObj(c -> String.format("\\u%04x", c)).collect(Collectors.joining("", "\"", "\""));
    }
    return value.toString();
  }
}
