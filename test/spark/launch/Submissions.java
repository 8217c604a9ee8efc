import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.deploy.InProcessSparkSubmit;

/**
 * Runs spark-submit once for each line of input, and answers each with a line. A line holds, in base64 and apart by
 * spaces, the number of variables, each as NAME=value, and the arguments.
 */
public class Submissions {
  @SuppressWarnings("unchecked")
  public static void main(String[] ignored) throws Exception {
    var field = System.getenv().getClass().getDeclaredField("m");
    field.setAccessible(true);
    var environment = (Map<String, String>) field.get(System.getenv());
    var original = new HashMap<>(environment);
    PrintStream answers = System.out;
    System.setOut(System.err);

    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = Arrays.stream(line.split(" ", -1))
          .map(word -> new String(Base64.getDecoder().decode(word), StandardCharsets.UTF_8))
          .toArray(String[]::new);
      int firstArgument = 1 + Integer.parseInt(words[0]);
      environment.clear();
      environment.putAll(original);
      for (int i = 1; i < firstArgument; i++) environment.put(words[i].split("=", 2)[0], words[i].split("=", 2)[1]);
      try {
        InProcessSparkSubmit.main(Arrays.copyOfRange(words, firstArgument, words.length));
        answers.println("ok");
      } catch (Throwable failure) {
        answers.println((failure + " " + failure.getCause()).replace('\n', ' '));
      }
    }
    System.exit(0);
  }
}
