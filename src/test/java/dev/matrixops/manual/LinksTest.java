package dev.matrixops.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every relative link leads to a file, and every anchor to a heading. */
class LinksTest {
  private static final Path README = Checkout.file("README.md");
  private static final Pattern FENCED = Pattern.compile("(?ms)^ *```.*?^ *```");
  private static final Pattern LINK = Pattern.compile("]\\((?![a-z]+:)([^)\\s]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");
  private static final Pattern MENTION = Pattern.compile("\\b(docs/[a-z-]+\\.md(?:#[\\w-]+)?)");

  @Test
  void theLinksOfTheMarkdownFilesWork() {
    List<Path> pages =
        Stream.concat(Stream.of(README), files("docs", "deploy", "examples", "hack"))
            .filter(file -> file.toString().endsWith(".md"))
            .toList();

    assertThat(pages).hasSizeGreaterThan(1);
    assertThat(pages.stream().flatMap(LinksTest::brokenLinks)).isEmpty();
  }

  @Test
  void thePagesThatCodeChartAndExamplesNameExist() {
    List<String> mentions =
        files("crds", "deploy", "examples", "hack", "src/main", "src/hack")
            .flatMap(file -> matches(MENTION, Io.read(file)))
            .toList();

    assertThat(mentions).isNotEmpty().allMatch(mention -> works(README, mention));
  }

  @Test
  void theReadmeLeadsToEveryPage() {
    assertThat(matches(LINK, Io.read(README)))
        .containsAll(files("docs").map(page -> "docs/" + page.getFileName()).toList());
  }

  @Test
  void aMissingFileOrHeadingIsFound(@TempDir Path folder) {
    Path page =
        Io.write(
            folder.resolve("a.md"),
            """
            # The `bot's` token, 0.2
            [a](#the-bots-token-02) [b](a.md) [c](https://example.org) [d](b.md) [e](a.md#comment)
            ```sh
            # comment
            ```
            """);

    assertThat(brokenLinks(page)).containsExactly("a.md: b.md", "a.md: a.md#comment");
  }

  private static Stream<String> brokenLinks(Path page) {
    return matches(LINK, prose(page))
        .filter(link -> !works(page, link))
        .map(link -> page.getFileName() + ": " + link);
  }

  private static boolean works(Path page, String link) {
    int hash = link.indexOf('#');
    if (hash < 0) {
      return Files.exists(page.resolveSibling(link));
    }
    Path target = hash == 0 ? page : page.resolveSibling(link.substring(0, hash));
    return Files.isRegularFile(target)
        && matches(HEADING, prose(target))
            .map(LinksTest::anchor)
            .anyMatch(link.substring(hash + 1)::equals);
  }

  /** The anchor that GitHub gives a heading. */
  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-');
  }

  private static String prose(Path page) {
    return FENCED.matcher(Io.read(page)).replaceAll("");
  }

  private static Stream<String> matches(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1));
  }

  @SuppressWarnings("StreamResourceLeak") // flatMap closes each stream.
  private static Stream<Path> files(String... folders) {
    return Stream.of(folders)
        .flatMap(folder -> Io.get(() -> Files.walk(Checkout.file(folder))))
        .filter(Files::isRegularFile);
  }
}
