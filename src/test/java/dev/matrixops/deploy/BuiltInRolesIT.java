package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BuiltInRolesIT extends Story {
  @ParameterizedTest
  @CsvSource({"view, false", "edit, true", "admin, true"})
  void editorsWriteAccountsButNeitherHomeserversNorStatus(String role, boolean writes) {
    namespace()
        .kubectl("create", "rolebinding", role, "--clusterrole", role, "--user", "team-member")
        .orFail();

    Wait.until("the roles to be aggregated", () -> may("list", "matrixhomeservers"));
    assertThat(may("list", "matrixdirectories")).isTrue();
    for (String kind : List.of("matrixrooms", "matrixusers", "userratelimits")) {
      assertThat(may("list", kind)).isTrue();
      assertThat(may("create", kind)).isEqualTo(writes);
      assertThat(may("patch", kind, "--subresource=status")).isFalse();
    }
    assertThat(may("create", "matrixhomeservers")).isFalse();
    assertThat(may("patch", "matrixhomeservers")).isFalse();
  }

  private boolean may(String... request) {
    return namespace()
        .kubectl("auth", "can-i", request, "--as=team-member")
        .out()
        .startsWith("yes");
  }
}
