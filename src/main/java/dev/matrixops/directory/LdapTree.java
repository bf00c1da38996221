package dev.matrixops.directory;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Gathers the people and the groups of LDAP, in any order, and works out who is in which. */
public final class LdapTree {
  static final String MEMBER = "member";
  static final String UNIQUE_MEMBER = "uniqueMember";
  static final String MEMBER_UID = "memberUid";

  /** A uniqueMember may have a bit string after its DN. */
  private static final Pattern OPTIONAL_UID = Pattern.compile("#'[01]*'B$");

  private record Group(String name, List<String> memberNames, List<String> memberUids) {}

  private final LdapSchema schema;
  private final List<DirectoryEntry> entries = new ArrayList<>();
  private final Map<String, DirectoryEntry> people = new HashMap<>();
  private final Map<String, List<DirectoryEntry>> byUid = new HashMap<>();
  private final Map<String, Group> groups = new HashMap<>();

  /** Parsing a DN is most of the work, and each is named many times. */
  private final Map<String, String> normalised = new HashMap<>();

  public LdapTree(LdapSchema schema) {
    this.schema = schema;
  }

  public void addPerson(Entry entry) {
    DirectoryEntry person = schema.person(entry);
    entries.add(person);
    people.put(key(entry.getDN()), person);
    for (String uid : LdapSchema.values(entry, "uid")) {
      byUid.computeIfAbsent(uid, any -> new ArrayList<>(1)).add(person);
    }
  }

  public void addGroup(Entry entry) {
    List<String> members = new ArrayList<>();
    LdapSchema.values(entry, MEMBER).forEach(name -> members.add(key(name)));
    LdapSchema.values(entry, UNIQUE_MEMBER)
        .forEach(name -> members.add(key(OPTIONAL_UID.matcher(name).replaceFirst(""))));
    groups.put(
        key(entry.getDN()),
        new Group(LdapSchema.single(entry, "cn"), members, LdapSchema.values(entry, MEMBER_UID)));
  }

  /** The people in the order in which they were added. */
  public Snapshot snapshot(boolean withGroups) {
    Set<String> names = new HashSet<>();
    groups.forEach(
        (key, group) -> {
          if (!group.name().isEmpty()) {
            names.add(group.name());
            enrol(key, group.name());
          }
        });
    return new Snapshot(entries, withGroups ? Optional.of(names) : Optional.empty());
  }

  /** Each group is visited once, so that a cycle ends. */
  private void enrol(String top, String name) {
    Set<String> seen = new HashSet<>(Set.of(top));
    Deque<String> open = new ArrayDeque<>(seen);
    while (!open.isEmpty()) {
      Group group = requireNonNull(groups.get(open.pop()));
      for (String member : group.memberNames()) {
        DirectoryEntry person = people.get(member);
        if (person != null) {
          person.groups().add(name);
        } else if (groups.containsKey(member) && seen.add(member)) {
          open.push(member);
        }
      }
      group.memberUids().stream()
          .flatMap(uid -> byUid.getOrDefault(uid, List.of()).stream())
          .forEach(person -> person.groups().add(name));
    }
  }

  private String key(String name) {
    return normalised.computeIfAbsent(
        name,
        text -> {
          try {
            return DN.normalize(text);
          } catch (LDAPException e) {
            return text;
          }
        });
  }
}
