package dev.matrixops.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.UserId;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResourceNamesTest {
  @ParameterizedTest
  @CsvSource({
    "deploy-bot, deploy-bot",
    "support.lead, support.lead",
    "deploy_bot, deploy-bot--0712de257568f9c7",
    "Caf\u00e9/Bot, cafe-bot--7c1996129848910e",
    "=, user--380918b946a52664",
    "kustomization, kustomization--59ee43019cb11dbf"
  })
  void namesNeverChangeBetweenVersions(String localpart, String name) {
    assertThat(name(localpart)).isEqualTo(name);
  }

  @Test
  void namesAreValidAndDistinctForAnyLocalparts() {
    Random random = new Random(7);
    String alphabet = "aA0-._/+=\u00df ";
    Set<String> localparts = new HashSet<>(List.of("", "..", "a".repeat(250), "a".repeat(251)));
    while (localparts.size() < 5000) {
      localparts.add(
          random
              .ints(1 + random.nextInt(random.nextBoolean() ? 5 : 90), 0, alphabet.length())
              .mapToObj(index -> alphabet.substring(index, index + 1))
              .collect(Collectors.joining()));
    }
    // Somebody may register the very name that another account was given.
    localparts.addAll(localparts.stream().map(ResourceNamesTest::name).toList());

    assertThat(localparts.stream().map(ResourceNamesTest::name))
        .doesNotHaveDuplicates()
        .allMatch(name -> name.length() <= 63)
        .allMatch(
            name ->
                name.matches("[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*"));
  }

  private static String name(String localpart) {
    return ResourceNames.of(new UserId(localpart, "example.org"));
  }
}
