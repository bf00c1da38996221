package dev.matrixops.synapse;

import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.fixture.Story;
import java.util.Optional;

class RealSynapseIT extends Story implements SynapseContract {
  @Override
  public Synapse client() {
    return Synapse.at(new Endpoint(synapse().server().url(), Optional.empty(), 1))
        .as(new Sensitive(synapse().server().admin().token()));
  }

  @Override
  public UserId newId() {
    return UserId.parse(id("bot")).orElseThrow();
  }
}
