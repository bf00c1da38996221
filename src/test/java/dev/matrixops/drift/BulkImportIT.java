package dev.matrixops.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Many new accounts at once cost few Events. */
class BulkImportIT extends Story {
  private static final int USERS = 70;
  private static final Pattern OTHERS = Pattern.compile("Also created ([0-9]+) more");

  @Test
  @OwnOperator
  void sumsUpTheEventsAndKeepsTheAuditLogWhole() {
    IntStream.range(0, USERS).forEach(n -> user("u" + n, ""));
    homeserver();

    Wait.until(
        "Events for all accounts",
        () -> created().stream().mapToInt(BulkImportIT::accounts).sum() == USERS);

    assertThat(created()).hasSizeBetween(51, 60);
    assertThat(auditLines()).isEqualTo(USERS);
  }

  @Test
  @OwnOperator
  void anOperatorThatIsStoppedFirstCountsTheAccountsThatNoEventHasCounted() {
    IntStream.range(0, USERS).forEach(n -> user("u" + n, ""));
    homeserver();
    Wait.until("all accounts", () -> auditLines() == USERS);

    assertThat(operator().stop()).isZero();

    assertThat(created().stream().mapToInt(BulkImportIT::accounts).sum()).isEqualTo(USERS);
  }

  private long auditLines() {
    return operator().log().lines().filter(line -> line.contains("Wrote to Synapse")).count();
  }

  private List<String> created() {
    return cluster()
        .client()
        .v1()
        .events()
        .inNamespace(namespace().name())
        .withField("reason", "Created")
        .list()
        .getItems()
        .stream()
        .map(event -> event.getMessage())
        .toList();
  }

  private static int accounts(String message) {
    return 1
        + OTHERS
            .matcher(message)
            .results()
            .mapToInt(match -> Integer.parseInt(match.group(1)))
            .sum();
  }
}
