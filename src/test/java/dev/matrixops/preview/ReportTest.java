package dev.matrixops.preview;

import static dev.matrixops.preview.Scene.user;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Json;
import java.io.IOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ReportTest {
  @AutoClose private final Scene scene = new Scene().cluster("");

  ReportTest() throws IOException {}

  @Test
  void textShowsOldAndNewMarksWhatIsFinalAndEndsWithACount() {
    scene.account("lead", "displayname: Lead").holding(user("lead", ""), "");
    scene.account("leaver", "").holding(user("leaver", "deletionPolicy: Deactivate"), "");
    scene.account("same", "").holding(user("same", ""), "");

    Report report =
        scene.prune(
            user("bot", "userType: bot"),
            user("lead", "displayName: Support lead"),
            user("same", ""));

    assertThat(report.asText(false))
        .isEqualTo(
            """
            + create @bot:example.org (MatrixUser matrix/bot, f:2)
                userType: "bot"

            ~ change @lead:example.org (MatrixUser matrix/lead, f:4)
                displayName: "Lead" -> "Support lead"

            - delete @leaver:example.org (MatrixUser matrix/leaver, not in the files)
                deactivated: false -> true  (cannot be undone)

            Plan for example.org: 1 to create, 1 to change, 1 to delete, 1 unchanged; 1 cannot be undone.
            """);
    assertThat(report.asText(true)).startsWith("\u001b[32m+ create");
    assertThat(report.asJson().at("/resources/2/changes/0"))
        .isEqualTo(Json.of("{field: deactivated, old: 'false', new: 'true', irreversible: true}"));
  }

  @Test
  void aDisplayNameCanNeitherDriveTheTerminalNorLeaveTheCodeBlock() {
    scene.account("a", "displayname: \"\\e[2J\\n```\\n@everyone\"").holding(user("a", ""), "");

    Report report = scene.plan(user("a", "displayName: A"));

    assertThat(report.asText(false)).doesNotContain("\u001b").hasLineCount(4);
    assertThat(report.asMarkdown())
        .isEqualTo(
            """
            **Plan for example.org: 1 to change.**

            ```diff
            ! change @a:example.org (MatrixUser matrix/a, f:2)
            !   displayName: "\\u001b[2J\\u000a```\\u000a@everyone" -> "A"
            ```
            """);
  }

  @Test
  void aLongCommentIsCutAndKeepsWhatCannotBeUndone() {
    scene.account("z", "").holding(user("z", ""), "");
    Stream<String> many =
        IntStream.range(0, 250).mapToObj(n -> user("a" + n, "displayName: " + "x".repeat(256)));

    Report report =
        scene.plan(
            Stream.concat(many, Stream.of(user("z", "deactivated: true"))).toArray(String[]::new));

    assertThat(report.asMarkdown())
        .hasSizeLessThan(65_536)
        .contains("```diff\n- change @z:", "more do not fit");
  }
}
