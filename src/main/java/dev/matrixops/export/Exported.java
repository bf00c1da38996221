package dev.matrixops.export;

import dev.matrixops.account.UserId;
import java.util.List;

/**
 * The manifests of one account.
 *
 * @param yaml empty when the whole account is left out
 * @param omissions what is left out, and why
 */
public record Exported(UserId id, String yaml, List<String> omissions) {
  static Exported leftOut(UserId id, String why) {
    return new Exported(id, "", List.of("The account is left out: " + why));
  }

  public String fileName() {
    return ResourceNames.of(id) + ".yaml";
  }
}
