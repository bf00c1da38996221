package dev.matrixops.hack;

import dev.matrixops.stack.Tools;

/** Prints where the tests' Helm is, so that hack/generate needs no other. */
public final class PinnedHelm {
  private PinnedHelm() {}

  public static void main(String[] arguments) {
    System.out.println(Tools.helm());
  }
}
