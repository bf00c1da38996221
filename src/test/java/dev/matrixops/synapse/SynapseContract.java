package dev.matrixops.synapse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Ratelimit;
import dev.matrixops.account.UserId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the quick tests assume of {@link FakeSynapse}. It runs against the real one as well. */
interface SynapseContract {
  Synapse client();

  UserId newId();

  @Test
  default void anAccountIsAbsentThenCreatedOnceThenChangedAndListed() {
    Synapse synapse = client();
    UserId id = newId();
    assertThat(synapse.handshake().authority()).isEqualTo(Authority.SYNAPSE);
    assertThat(synapse.accounts().find(id)).isEmpty();

    Account created =
        synapse
            .accounts()
            .create(id, List.of(new Attribute.Text(Field.DISPLAY_NAME, "Bot")))
            .orElseThrow();
    assertThat(synapse.accounts().create(id, List.of())).isEmpty();
    assertThat(
            synapse
                .accounts()
                .set(id, new Attribute.Flag(Field.LOCKED, true))
                .orElseThrow()
                .is(Field.LOCKED))
        .isTrue();

    List<Account> rows = new ArrayList<>();
    synapse.list().forEach(rows::add);
    assertThat(rows)
        .filteredOn(row -> row.id().equals(id))
        .first()
        .matches(
            row ->
                row.is(Field.LOCKED)
                    && row.text(Field.DISPLAY_NAME).equals("Bot")
                    && row.createdAt().equals(created.createdAt()));
  }

  @Test
  default void aRatelimitNeedsItsAccountAndCanBeSetAndRemoved() {
    Synapse synapse = client();
    UserId id = newId();
    assertThat(synapse.ratelimits().find(id)).isEmpty();
    synapse.accounts().create(id, List.of());

    assertThat(synapse.ratelimits().set(id, new Ratelimit(0, 0)).override())
        .contains(new Ratelimit(0, 0));
    assertThat(synapse.ratelimits().find(id).orElseThrow().override())
        .contains(new Ratelimit(0, 0));
    synapse.ratelimits().remove(id);
    assertThat(synapse.ratelimits().find(id).orElseThrow().override()).isEmpty();
  }
}
