package dev.matrixops.plan.intent;

import dev.matrixops.account.PlainText;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserSpec.SecretTemplate;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Applies spec.secretTemplate. An annotation lists what it has set, so that a key can go again. */
public final class SecretMetadata {
  private static final String OWN_DOMAIN = "matrixops.dev/";
  private static final String LABELS = OWN_DOMAIN + "template-labels";
  private static final String ANNOTATIONS = OWN_DOMAIN + "template-annotations";
  private static final Set<String> OWN_KEYS =
      Set.of(Contract.MANAGED_BY_LABEL, "app.kubernetes.io/component");
  private static final String WORD = "[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?";
  private static final String DNS_LABEL = "[a-z0-9]([-a-z0-9]*[a-z0-9])?";
  private static final Pattern KEY =
      Pattern.compile("((?=[^/]{1,253}/)" + DNS_LABEL + "(\\." + DNS_LABEL + ")*/)?" + WORD);
  private static final Pattern LABEL_VALUE = Pattern.compile("|" + WORD);

  private SecretMetadata() {}

  /** A template that has a problem changes nothing. */
  public static void apply(MatrixUserSpec spec, ObjectMeta secret) {
    if (problem(spec).isEmpty()) {
      apply(labels(spec), secret.getLabels(), LABELS, secret.getAnnotations());
      apply(annotations(spec), secret.getAnnotations(), ANNOTATIONS, secret.getAnnotations());
    }
  }

  static Optional<String> problem(MatrixUserSpec spec) {
    return Stream.of(
            labels(spec).keySet().stream().map(key -> problem("labels", key)),
            annotations(spec).keySet().stream().map(key -> problem("annotations", key)),
            labels(spec).entrySet().stream()
                .filter(label -> !LABEL_VALUE.matcher(label.getValue()).matches())
                .map(
                    label ->
                        Optional.of(
                            "The value of "
                                + label.getKey()
                                + " in spec.secretTemplate.labels is not valid. Use letters, digits"
                                + " and, inside, '-', '_' and '.'.")))
        .flatMap(findings -> findings.flatMap(Optional::stream))
        .findFirst();
  }

  private static Optional<String> problem(String part, String key) {
    String where = "\"" + PlainText.shorten(key, 320) + "\" in spec.secretTemplate." + part;
    if (!KEY.matcher(key).matches()) {
      return Optional.of(where + " is not a valid key. Write it like team or example.org/team.");
    }
    return isOwn(key)
        ? Optional.of(where + " is the operator's own. Remove it.")
        : Optional.empty();
  }

  private static void apply(
      SortedMap<String, String> wanted,
      Map<String, String> present,
      String list,
      Map<String, String> annotations) {
    Stream.of(annotations.getOrDefault(list, "").split(","))
        .filter(key -> !isOwn(key))
        .forEach(present::remove);
    present.putAll(wanted);
    if (wanted.isEmpty()) {
      annotations.remove(list);
    } else {
      annotations.put(list, String.join(",", wanted.keySet()));
    }
  }

  private static boolean isOwn(String key) {
    return key.startsWith(OWN_DOMAIN) || OWN_KEYS.contains(key);
  }

  private static SortedMap<String, String> labels(MatrixUserSpec spec) {
    return new TreeMap<>(
        Optional.ofNullable(spec.secretTemplate()).map(SecretTemplate::labels).orElse(Map.of()));
  }

  private static SortedMap<String, String> annotations(MatrixUserSpec spec) {
    return new TreeMap<>(
        Optional.ofNullable(spec.secretTemplate())
            .map(SecretTemplate::annotations)
            .orElse(Map.of()));
  }
}
