package dev.matrixops.authority.mas.client;

import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.http.Call;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The emails and upstream links of MAS's users. MAS has no phone numbers. */
public final class MasIdentities {
  private static final String EMAILS = "/user-emails";
  private static final String LINKS = "/upstream-oauth-links";

  private final Mas mas;

  /**
   * One email or link.
   *
   * @param owner MAS's ID of the user; empty for a login that never got an account
   */
  public record Entry(String id, String owner, Identity identity) {}

  MasIdentities(Mas mas) {
    this.mas = mas;
  }

  /** The human name of each upstream provider, by its ID. It is empty where there is none. */
  public Map<String, String> providers() {
    Map<String, String> names = new TreeMap<>();
    mas.forEach(
        "/upstream-oauth-providers",
        Map.of(),
        row -> names.put(row.id(), row.has("disabled_at") ? "" : row.text("human_name")));
    return names;
  }

  public List<Entry> of(MasUser user, Field field) {
    return all(field, Map.of("user", user.id()));
  }

  public void forEach(Field field, Consumer<Entry> consumer) {
    mas.forEach(collection(field), Map.of(), row -> consumer.accept(read(field, row)));
  }

  /** MAS's ID of the user that has it. A link must name a provider that exists, by its ID. */
  public Optional<String> ownerOf(Identity identity) {
    Map<String, Object> filters =
        identity instanceof Identity.ExternalId link
            ? Map.of("provider", link.provider(), "subject", link.id())
            : Map.of("email", ((Identity.Address) identity).address());
    return all(identity.field(), filters).stream()
        .map(Entry::owner)
        .filter(owner -> !owner.isEmpty())
        .findFirst();
  }

  /** Returns it as it is stored. One that another user has is refused with 409. */
  public Identity add(MasUser user, Identity identity) {
    Call call =
        Call.write("POST", Mas.API + collection(identity.field()))
            .changing(user.userId(), identity.field());
    call.body().put("user_id", user.id());
    if (identity instanceof Identity.ExternalId link) {
      call.body().put("provider_id", link.provider()).put("subject", link.id());
    } else {
      call.body().put("email", ((Identity.Address) identity).address());
    }
    return read(identity.field(), mas.one(call)).identity();
  }

  public void remove(MasUser user, Entry entry) {
    Field field = entry.identity().field();
    mas.unless(
        404,
        () ->
            mas.send(
                Call.write("DELETE", Mas.API + collection(field) + "/{id}", entry.id())
                    .changing(user.userId(), field)));
  }

  private List<Entry> all(Field field, Map<String, Object> filters) {
    return mas.all(collection(field), filters).stream().map(row -> read(field, row)).toList();
  }

  private static String collection(Field field) {
    return field == Field.THREEPIDS ? EMAILS : LINKS;
  }

  private static Entry read(Field field, Entity row) {
    return new Entry(
        row.id(),
        row.text("user_id"),
        field == Field.THREEPIDS
            ? Identity.Address.spelled(row.text("email"))
            : new Identity.ExternalId(row.text("provider_id"), row.text("subject")));
  }
}
