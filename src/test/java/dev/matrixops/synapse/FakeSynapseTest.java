package dev.matrixops.synapse;

import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;

class FakeSynapseTest implements SynapseContract {
  @AutoClose private final FakeSynapse fake = new FakeSynapse();

  @Override
  public Synapse client() {
    return Synapse.at(new Endpoint(fake.url(), Optional.empty(), 1)).as(new Sensitive("token"));
  }

  @Override
  public UserId newId() {
    return new UserId("bot", "example.org");
  }
}
