package dev.matrixops.importer;

import dev.matrixops.account.PlainText;
import java.text.Normalizer;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of a list's columns, which match whatever their case, padding and punctuation. */
final class Headers {
  private static final Pattern NOISE = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final Pattern BRACKETS = Pattern.compile("\\[([^\\[\\]]*)]");
  private static final Pattern REMARK = Pattern.compile("\\([^()]*\\)");
  private static final Pattern SECRET =
      Pattern.compile("passw(or[dt])?s?(profile|hash)?]?$|^(pw|pwd|pass|authcredential)$");
  private static final Pattern STATUS =
      Pattern.compile(
          "(is|user|account|nsaccount|signin)?(status|(en|dis)abled|(in)?active|b?lock(ed)?"
              + "|suspended|archived|deactivated)|blocksignin|blockcredential|useraccountcontrol"
              + "|accountexpirationdate");

  /** "Block" starts like this in most languages of Europe. */
  private static final Pattern BLOCK = Pattern.compile("(?i)\\bblo[ckq]");

  private static final int LONGEST = 60;

  private final List<String> names;
  private final List<List<String>> spellings;

  Headers(List<String> names) {
    this.names = names.stream().map(Row::trim).toList();
    this.spellings = this.names.stream().map(Headers::spellings).toList();
  }

  int size() {
    return names.size();
  }

  String name(int position) {
    return PlainText.shorten(names.get(position), LONGEST);
  }

  boolean isPassword(int position) {
    String withoutRemark = key(REMARK.matcher(names.get(position)).replaceAll(""));
    return Stream.concat(spellings.get(position).stream(), Stream.of(withoutRemark))
        .anyMatch(key -> SECRET.matcher(key).find());
  }

  boolean isStatus(int position) {
    return spellings.get(position).stream().anyMatch(STATUS.asMatchPredicate());
  }

  /** The positions of the first alternative that is there. They are separated by |. */
  List<Integer> findAny(String alternatives) {
    return Stream.of(alternatives.split("\\|"))
        .map(this::find)
        .filter(found -> !found.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  /** The positions that fit best. "[x]" asks for a header with that in brackets. */
  List<Integer> find(String wanted) {
    String key = wanted.startsWith("[") ? "[" + key(wanted) + "]" : key(wanted);
    List<Integer> exact = positions(position -> names.get(position).equalsIgnoreCase(wanted));
    return exact.isEmpty() && !key.isEmpty()
        ? positions(position -> spellings.get(position).contains(key))
        : exact;
  }

  List<Integer> positions(IntPredicate test) {
    return IntStream.range(0, size()).filter(test).boxed().toList();
  }

  /** Whether a row names this column and most others, as the header of a joined file does. */
  boolean isEchoedBy(List<String> cells, int column) {
    Set<String> keys = cells.stream().map(Headers::key).collect(Collectors.toSet());
    keys.remove("");
    IntPredicate named = position -> !Collections.disjoint(spellings.get(position), keys);
    if (!named.test(column)) {
      return false;
    }
    int shared = positions(named).size();
    // One word alone may be a person's name, unless it is spelt just as the header is.
    return shared == 1
        ? isRepeatedBy(cells) && Row.trim(cells.get(column)).equals(names.get(column))
        : 2 * shared > Math.min(size(), cells.size());
  }

  /** Whether a row has the same names in the same places. */
  boolean isRepeatedBy(List<String> cells) {
    return IntStream.range(0, size())
        .allMatch(
            position ->
                spellings
                    .get(position)
                    .contains(position < cells.size() ? key(cells.get(position)) : ""));
  }

  String list(List<Integer> positions) {
    return positions.stream()
        .map(this::name)
        .filter(name -> !name.isEmpty())
        .collect(Collectors.joining(", "));
  }

  /** "Name [displayName] Required" answers to all of that, to "Name" and to "[displayName]". */
  private static List<String> spellings(String name) {
    Matcher brackets = BRACKETS.matcher(name);
    if (!brackets.find()) {
      return List.of(key(name));
    }
    String words = name.substring(0, brackets.start());
    String suffix = key(brackets.group(1));
    // Entra's templates put this suffix on opposite questions, so only the words may count.
    if (suffix.equals("accountenabled")) {
      words = BLOCK.matcher(words).find() ? "Block sign in" : REMARK.matcher(words).replaceAll("");
    }
    return List.of(key(name), key(words), "[" + suffix + "]");
  }

  private static String key(String text) {
    return NOISE
        .matcher(Normalizer.normalize(text, Normalizer.Form.NFC).toLowerCase(Locale.ROOT))
        .replaceAll("");
  }
}
