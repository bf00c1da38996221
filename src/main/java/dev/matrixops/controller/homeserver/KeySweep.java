package dev.matrixops.controller.homeserver;

import static java.util.Objects.requireNonNull;

import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import dev.matrixops.api.Mode;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.signing.DeviceTrust;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks for the keys that MatrixUsers wait to sign, with one request for many. */
record KeySweep(Scheduler scheduler, Gate gate) {
  private static final Logger LOG = LoggerFactory.getLogger(KeySweep.class);
  private static final int PER_REQUEST = 100;

  private record Waiting(MatrixUser user, UserId id, DeviceKeys record) {}

  void run(Stream<AccountResource> resources, Synapse synapse) {
    List<Waiting> all = resources.flatMap(resource -> waiting(resource).stream()).toList();
    try {
      for (int from = 0; from < all.size(); from += PER_REQUEST) {
        look(all.subList(from, Math.min(all.size(), from + PER_REQUEST)), synapse);
      }
    } catch (SynapseException e) {
      // The next sweep asks again, and each resource's full check reports a failure that lasts.
      LOG.debug("The sweep could not look for device keys: {}", e.getMessage());
    }
  }

  private void look(List<Waiting> some, Synapse synapse) {
    Map<UserId, String> devices = new HashMap<>();
    some.forEach(one -> devices.put(one.id(), one.record().deviceId()));
    Map<UserId, PublishedKeys> keys = synapse.keys().survey(devices);
    some.stream()
        .filter(one -> DeviceTrust.areNew(one.record(), requireNonNull(keys.get(one.id()))))
        .forEach(one -> scheduler.suspect(one.user()));
  }

  private Optional<Waiting> waiting(AccountResource resource) {
    if (!(resource instanceof MatrixUser user)) {
      return Optional.empty();
    }
    DeviceKeys record = user.status().deviceKeys();
    return record != null
            && DeviceTrust.awaits(record)
            && user.status().crossSigning() != null
            && user.status().holds()
            && gate.examine(user) instanceof Access.Granted access
            && access.mode() == Mode.ENFORCE
        ? Optional.of(new Waiting(user, access.id(), record))
        : Optional.empty();
  }
}
