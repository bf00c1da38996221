package dev.matrixops.manifest;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Guesses what a misspelt name was meant to be. */
final class Spelling {
  private static final int MOST_EDITS = 2;

  private Spelling() {}

  /** The end of a message: the likely name, or else all of them. */
  static String hint(String typed, Collection<String> known) {
    return known.stream()
        .filter(name -> Math.abs(name.length() - typed.length()) <= MOST_EDITS)
        .filter(name -> edits(typed, name) <= MOST_EDITS)
        .min(Comparator.comparingInt(name -> edits(typed, name)))
        .map(name -> "; did you mean " + name + "?")
        .orElseGet(
            () -> "; expected one of " + String.join(", ", known.stream().sorted().toList()));
  }

  /** The Levenshtein distance, whatever the case. */
  private static int edits(String first, String second) {
    String from = first.toLowerCase(Locale.ROOT);
    String to = second.toLowerCase(Locale.ROOT);
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int[] next = new int[row.length];
      next[0] = i + 1;
      for (int j = 0; j < to.length(); j++) {
        int replace = row[j] + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        next[j + 1] = Math.min(replace, Math.min(next[j], row[j + 1]) + 1);
      }
      row = next;
    }
    return row[to.length()];
  }
}
