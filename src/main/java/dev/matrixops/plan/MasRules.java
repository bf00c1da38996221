package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Matrix Authentication Service, where the operator has a client for its admin API. */
record MasRules() implements AuthorityRules {
  @Override
  public Optional<String> keyLoss(Step step, Account before) {
    if (before.is(Field.DEACTIVATED) && step instanceof Step.Register) {
      return Optional.empty();
    }
    if (step instanceof Step.Register) {
      return Optional.of(
          "Once MAS has the account, it deletes each device for which it has no session. Those"
              + " lose their keys, which cannot be undone.");
    }
    if (step.equals(new Step.Change(new Attribute.Flag(Field.ADMIN, false)))) {
      return Optional.of(
          "Under MAS a demotion ends each session that may be an admin's. Their devices lose"
              + " their keys, which cannot be undone.");
    }
    return Optional.empty();
  }

  /** The chosen device follows from the resource's name, so that it outlives any lost record. */
  @Override
  public DesiredToken token(DesiredToken stated, MatrixUser user) {
    boolean admin = Boolean.TRUE.equals(user.spec().admin());
    if (stated instanceof DesiredToken.OnDevice declared) {
      return new DesiredToken.Session(
          stated.secretName(), Optional.empty(), declared.deviceId(), declared.deviceName(), admin);
    }
    return new DesiredToken.Session(
        stated.secretName(),
        Optional.of(((DesiredToken.Expiring) stated).ttl()),
        "BOT" + HexFormat.of().withUpperCase().toHexDigits(Name.of(user).toString().hashCode()),
        Optional.empty(),
        admin);
  }

  @Override
  public Attribute.Identities identities(
      Attribute.Identities stated, MatrixUserSpec spec, Map<String, String> providers) {
    Set<Identity> members = new HashSet<>();
    for (Identity member :
        stated.members().stream().sorted(Comparator.comparing(Identity::toString)).toList()) {
      if (member instanceof Identity.ExternalId link) {
        members.add(resolve(link, providers));
      } else if (member.isPhoneNumber()) {
        members.add(member);
      } else {
        Stream.ofNullable(spec.threepids())
            .flatMap(List::stream)
            .map(entry -> Identity.Address.spelled(entry.address()))
            .filter(email -> email.folded().equals(member))
            .forEach(email -> members.add(email.canonical()));
      }
    }
    return new Attribute.Identities(stated.field(), Set.copyOf(members));
  }

  @Override
  public Optional<Refusal> uncreatable(UserId id) {
    return id.localpart().startsWith("_")
        ? Optional.of(
            new Refusal(
                Reason.INVALID_SPEC,
                id
                    + " cannot be created, as MAS takes no name that starts with _. Choose"
                    + " another."))
        : Optional.empty();
  }

  @Override
  public Optional<Refusal> unsupported(DesiredAccount desired) {
    if (desired.identities().stream().anyMatch(Identity::isPhoneNumber)) {
      return Optional.of(
          new Refusal(
              Reason.UNSUPPORTED,
              "Matrix Authentication Service has no phone numbers. Take the msisdn entries out of"
                  + " spec.threepids."));
    }
    if (desired.states(Field.SHADOW_BANNED, true)) {
      return Optional.of(
          new Refusal(
              Reason.UNSUPPORTED,
              "A shadow-ban has no effect under Matrix Authentication Service: the messages would"
                  + " arrive. Use spec.suspended: true in place of spec.shadowBanned."));
    }
    return Optional.empty();
  }

  @Override
  public Optional<String> undeclarable(Account account) {
    return account.isUnknownToMas() && !account.is(Field.DEACTIVATED)
        ? Optional.of(
            "Matrix Authentication Service does not know it. To bring it there, declare it with"
                + " adopt: true.")
        : Optional.empty();
  }

  @Override
  public boolean listsIdentities() {
    return true;
  }

  @Override
  public boolean tokenRevokesItself() {
    return false;
  }

  private static Identity resolve(Identity.ExternalId link, Map<String, String> providers) {
    List<String> ids = link.providerIds(providers);
    if (ids.size() != 1) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              "MAS has "
                  + (ids.isEmpty() ? "no upstream provider" : "several upstream providers")
                  + " called \""
                  + link.provider()
                  + "\". In spec.externalIds, give a provider's id from MAS's configuration, or a"
                  + " human_name that only one has."
                  + (ids.isEmpty() ? "" : " Their IDs are " + String.join(", ", ids) + "."))
          .raise();
    }
    return new Identity.ExternalId(ids.get(0), link.id());
  }
}
