// Prints, as JSON, the facts that the Spark on the class path holds about its properties. None of its prose is read out.
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.*;
import java.lang.reflect.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.TimeUnit;
import java.util.regex.*;
import java.util.zip.*;
import org.apache.spark.internal.config.*;
import org.apache.spark.network.util.ByteUnit;
import org.apache.spark.sql.internal.SQLConf;
import scala.Function1;

public class DumpProperties {
  static final Pattern KEY = Pattern.compile("spark(\\.[\\w-]+)+");
  static final Map<Class<?>, String> TYPES =
      Map.of(Boolean.class, "boolean", Integer.class, "int", Long.class, "long", Double.class, "double");
  static final List<String> PROBES = List.of("?", "", "true", " False ", "yes", "-1000000", "-2", "-1", "0", "1", "+2",
      " 007 ", "100", "1000", "1,1", "0.5", ".5", "1.0001", "1e-1", "0.5f", "3000000000", "9223372036854775807",
      "9223372036854775808", "64k", "64MB", "-1b", "2Gi", "1.5g", "512 m", "30s", "5MIN", "-1s", "10sec", "none");
  static final Set<String> BUILDERS = Set.of("org/apache/spark/internal/config/ConfigBuilder",
      "org/apache/spark/internal/config/TypedConfigBuilder");

  public static void main(String[] arguments) throws Exception {
    Set<String> literals = new TreeSet<>();
    for (String name : scanJars(Path.of(arguments[0]), literals)) Class.forName(name);

    Map<String, Object> entries = new TreeMap<>();
    Map<?, ?> known = (Map<?, ?>) field(ConfigEntry$.MODULE$, "knownConfigs");
    for (Object entry : known.values()) entries.put(((ConfigEntry<?>) entry).key(), describe((ConfigEntry<?>) entry));

    Object sparkConf = org.apache.spark.SparkConf$.MODULE$;
    Map<String, List<Object>> alternates = new TreeMap<>();
    for (Object item : items(field(sparkConf, "configsWithAlternatives"))) {
      scala.Tuple2<?, ?> pair = (scala.Tuple2<?, ?>) item;
      List<Object> keys = new ArrayList<>();
      for (Object alternate : items(pair._2())) keys.add(field(alternate, "key"));
      alternates.put((String) pair._1(), keys);
    }
    Map<String, Object> deprecated = versions(field(sparkConf, "deprecatedConfigs"));
    deprecated.putAll(versions(SQLConf.deprecatedSQLConfigs()));

    new ObjectMapper().writeValue(System.out, Map.of("probes", PROBES, "entries", entries, "literals", literals,
        "alternates", alternates, "deprecated", deprecated, "removed", versions(SQLConf.removedSQLConfigs())));
  }

  /** Collects the text constants that look like keys, and returns the Scala objects that declare properties. */
  static Set<String> scanJars(Path directory, Set<String> literals) throws IOException {
    Set<String> declarers = new TreeSet<>();
    try (DirectoryStream<Path> jars = Files.newDirectoryStream(directory, "spark-*.jar")) {
      for (Path path : jars) {
        try (ZipFile jar = new ZipFile(path.toFile())) {
          for (ZipEntry entry : Collections.list(jar.entries())) {
            String name = entry.getName();
            if (!name.startsWith("org/apache/spark/") || !name.endsWith(".class")) continue;
            for (String text : constants(jar.getInputStream(entry))) {
              if (text.startsWith("spark.") && KEY.matcher(text).matches()) literals.add(text);
              if (BUILDERS.contains(text) && name.endsWith("$.class")) declarers.add(name.replace(".class", "").replace('/', '.'));
            }
          }
        }
      }
    }
    return declarers;
  }

  /** The text entries of a class file's constant pool. */
  static List<String> constants(InputStream classFile) throws IOException {
    List<String> texts = new ArrayList<>();
    try (DataInputStream in = new DataInputStream(new BufferedInputStream(classFile))) {
      in.skipNBytes(8);
      for (int count = in.readUnsignedShort(), index = 1; index < count; index++) {
        switch (in.readUnsignedByte()) {
          case 1 -> texts.add(in.readUTF());
          case 5, 6 -> { in.skipNBytes(8); index++; }
          case 7, 8, 16, 19, 20 -> in.skipNBytes(2);
          case 15 -> in.skipNBytes(3);
          default -> in.skipNBytes(4);
        }
      }
    }
    return texts;
  }

  /** An entry does not state its type, so that is found from what its converter holds, returns and refuses. */
  static Map<String, Object> describe(ConfigEntry<?> entry) throws Exception {
    Map<String, Object> facts = new TreeMap<>();
    Function1<String, ?> converter = entry.valueConverter();
    List<String> accepted = PROBES.stream().filter(value -> accepts(converter, value)).toList();
    facts.put("accepted", accepted);
    facts.put("type", accepted.contains("?") ? "string" : resultType(converter, entry.defaultValueString()));
    for (Object captured : captured(converterOf(entry), new ArrayList<>())) {
      if (accepted.contains("?") || accepted.contains("1,1")) break;
      if (captured instanceof TimeUnit || captured instanceof ByteUnit) {
        facts.put("type", captured instanceof TimeUnit ? "time" : "size");
        facts.put("unit", captured.toString());
      }
      List<String> values = choices(captured);
      boolean isChoice = values.stream().allMatch(value -> accepts(converter, value) && !accepts(converter, value + "," + value));
      if (isChoice && !values.isEmpty()) {
        facts.put("values", values);
        facts.put("ignoresCase", values.stream().anyMatch(value -> accepts(converter, swapCase(value))));
      }
    }
    if (entry instanceof FallbackConfigEntry<?> dependent) facts.put("fallback", dependent.fallback().key());
    else if (!(entry instanceof OptionalConfigEntry)) facts.put("default", entry.defaultValueString());
    facts.put("since", entry.version());
    facts.put("aliases", items(entry.alternatives()));
    facts.put("isPublic", entry.isPublic());
    return facts;
  }

  static String resultType(Function1<String, ?> converter, String defaultValue) {
    for (String value : List.of(defaultValue, "true", "1", "1000", "0.5")) {
      if (!accepts(converter, value)) continue;
      Object result = converter.apply(value);
      if (result instanceof scala.Some<?> some) result = some.get();
      return TYPES.getOrDefault(result.getClass(), "string");
    }
    return "string";
  }

  /** Without the wrapper of an optional entry, which hides what the converter holds. */
  static Object converterOf(ConfigEntry<?> entry) {
    if (entry instanceof FallbackConfigEntry<?> dependent) return converterOf(dependent.fallback());
    return entry instanceof OptionalConfigEntry<?> optional ? optional.rawValueConverter() : entry.valueConverter();
  }

  /** Everything that a converter's chain of closures holds. */
  static List<Object> captured(Object closure, List<Object> found) throws Exception {
    if (closure instanceof TypedConfigBuilder<?> builder) return captured(builder.converter(), found);
    if (closure == null) return found;
    found.add(closure);
    if (closure.getClass().isSynthetic()) {
      for (Field field : closure.getClass().getDeclaredFields()) captured(field(closure, field.getName()), found);
    }
    return found;
  }

  static List<String> choices(Object captured) {
    List<?> values = List.of();
    if (captured instanceof scala.collection.Set) values = items(captured);
    if (captured instanceof scala.Enumeration enumeration) values = items(enumeration.values());
    if (captured instanceof Class<?> type && type.isEnum()) values = List.of(type.getEnumConstants());
    return values.stream().map(String::valueOf).sorted().toList();
  }

  static String swapCase(String text) {
    String upper = text.toUpperCase(Locale.ROOT), lower = text.toLowerCase(Locale.ROOT);
    return upper.equals(lower) ? "?" : text.equals(upper) ? lower : upper;
  }

  static boolean accepts(Function1<String, ?> converter, String value) {
    try {
      converter.apply(value);
      return true;
    } catch (Throwable refusal) {
      return false;
    }
  }

  static Map<String, Object> versions(Object scalaMap) throws Exception {
    Map<String, Object> versions = new TreeMap<>();
    for (Object item : items(scalaMap)) {
      scala.Tuple2<?, ?> pair = (scala.Tuple2<?, ?>) item;
      versions.put((String) pair._1(), field(pair._2(), "version"));
    }
    return versions;
  }

  static List<Object> items(Object scalaCollection) {
    List<Object> items = new ArrayList<>();
    scala.collection.Iterator<?> iterator = ((scala.collection.Iterable<?>) scalaCollection).iterator();
    while (iterator.hasNext()) items.add(iterator.next());
    return items;
  }

  /** Scala puts the owner's name before that of a private field which an inner class reads. */
  static Object field(Object owner, String name) throws Exception {
    for (Field field : owner.getClass().getDeclaredFields()) {
      if (!field.getName().equals(name) && !field.getName().endsWith("$$" + name)) continue;
      field.setAccessible(true);
      return field.get(owner);
    }
    throw new NoSuchFieldException(owner.getClass().getName() + "." + name);
  }
}
