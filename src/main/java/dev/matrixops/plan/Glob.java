package dev.matrixops.plan;

/**
 * Matches localparts against patterns in which {@code *} is any text and {@code ?} one character.
 */
public final class Glob {
  private Glob() {}

  /**
   * Takes time proportional to the product of the lengths at worst, unlike a regular expression.
   */
  public static boolean matches(String pattern, String text) {
    int inPattern = 0;
    int inText = 0;
    int star = -1;
    int resume = 0;
    while (inText < text.length()) {
      char next = inPattern < pattern.length() ? pattern.charAt(inPattern) : 0;
      if (next == '*') {
        star = inPattern++;
        resume = inText;
      } else if (inPattern < pattern.length() && (next == '?' || next == text.charAt(inText))) {
        inPattern++;
        inText++;
      } else if (star >= 0) {
        inPattern = star + 1;
        inText = ++resume;
      } else {
        return false;
      }
    }
    return pattern.substring(inPattern).chars().allMatch(rest -> rest == '*');
  }
}
