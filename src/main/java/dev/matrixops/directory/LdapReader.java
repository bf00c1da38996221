package dev.matrixops.directory;

import static java.util.Objects.requireNonNullElse;

import com.unboundid.asn1.ASN1OctetString;
import com.unboundid.ldap.sdk.Attribute;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResult;
import com.unboundid.ldap.sdk.SearchResultReference;
import com.unboundid.ldap.sdk.SearchScope;
import com.unboundid.ldap.sdk.controls.SimplePagedResultsControl;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec.Ldap;
import dev.matrixops.api.MatrixDirectorySpec.Search;
import dev.matrixops.plan.RefusedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads all people and groups from an LDAP server, in pages. */
final class LdapReader {
  /** Within the default limits of OpenLDAP and Active Directory. */
  private static final int PAGE = 500;

  /**
   * A search from the top of an Active Directory domain always refers to these. They hold no
   * people.
   */
  private static final Pattern OTHER_PARTITION =
      Pattern.compile(
          "(?i)ldaps?://[^/]*/(DC=DomainDnsZones|DC=ForestDnsZones|CN=Configuration),DC=.*");

  private static final Pattern RANGE =
      Pattern.compile("(?i)member;range=(\\d{1,9})-(\\d{1,9}|\\*)");

  private interface Sink {
    void accept(Entry entry) throws LDAPException;
  }

  private final LDAPConnection connection;

  private LdapReader(LDAPConnection connection) {
    this.connection = connection;
  }

  static Snapshot read(Ldap spec, Optional<Sensitive> password, Optional<String> caPem) {
    LdapSchema schema = new LdapSchema(requireNonNullElse(spec.attributes(), LdapSchema.USUAL));
    LdapTree tree = new LdapTree(schema);
    try (LDAPConnection connection = LdapConnections.open(spec, password, caPem)) {
      LdapReader reader = new LdapReader(connection);
      reader.search(
          "spec.ldap.users", spec.users(), LdapSchema.PEOPLE, tree::addPerson, schema.wanted());
      if (spec.groups() != null) {
        reader.search(
            "spec.ldap.groups",
            spec.groups(),
            LdapSchema.GROUPS,
            group -> tree.addGroup(reader.withAllMembers(group)),
            "cn",
            LdapTree.MEMBER,
            LdapTree.UNIQUE_MEMBER,
            LdapTree.MEMBER_UID);
      }
    }
    return tree.snapshot(spec.groups() != null);
  }

  private void search(
      String field, Search search, String usualFilter, Sink sink, String... attributes) {
    try {
      SearchRequest request =
          new SearchRequest(
              search.base(),
              SearchScope.SUB,
              requireNonNullElse(search.filter(), usualFilter).strip(),
              attributes);
      ASN1OctetString cookie = new ASN1OctetString();
      int count = 0;
      do {
        request.setControls(new SimplePagedResultsControl(PAGE, cookie, false));
        SearchResult page = connection.search(request);
        requireNoReferral(page);
        for (Entry entry : page.getSearchEntries()) {
          sink.accept(entry);
        }
        count += Math.max(1, page.getEntryCount());
        Directories.checkCount(count);
        SimplePagedResultsControl next = SimplePagedResultsControl.get(page);
        // A server that cannot page sends everything at once, or says that it has not.
        if (next == null && cookie.getValueLength() > 0) {
          throw lost("a page of " + field);
        }
        cookie = next == null ? new ASN1OctetString() : next.getCookie();
      } while (cookie.getValueLength() > 0);
    } catch (LDAPException e) {
      throw LdapFailures.ofSearching(e, field);
    }
  }

  private static void requireNoReferral(SearchResult page) throws LDAPException {
    for (SearchResultReference reference : page.getSearchReferences()) {
      if (!Stream.of(reference.getReferralURLs()).allMatch(OTHER_PARTITION.asMatchPredicate())) {
        throw new LDAPException(ResultCode.REFERRAL);
      }
    }
  }

  /** Active Directory sends the members of a large group in ranges, each on request. */
  private Entry withAllMembers(Entry group) throws LDAPException {
    if (range(group).isEmpty()) {
      return group;
    }
    List<String> members = new ArrayList<>();
    Entry part = group;
    while (true) {
      Matcher range =
          range(part)
              .filter(found -> Integer.parseInt(found.group(1)) == members.size())
              .orElseThrow(() -> lost("a range of a group's members"));
      List<String> values = LdapSchema.values(part, range.group());
      members.addAll(values);
      Directories.checkCount(members.size());
      if (range.group(2).equals("*")) {
        Entry whole = group.duplicate();
        whole.setAttribute(new Attribute(LdapTree.MEMBER, members));
        return whole;
      }
      part =
          Optional.ofNullable(
                  connection.getEntry(group.getDN(), "member;range=" + members.size() + "-*"))
              .filter(next -> !values.isEmpty())
              .orElseThrow(() -> lost("a range of a group's members"));
    }
  }

  private static Optional<Matcher> range(Entry group) {
    return group.getAttributes().stream()
        .map(attribute -> RANGE.matcher(attribute.getName()))
        .filter(Matcher::matches)
        .findFirst();
  }

  private static RefusedException lost(String what) {
    return Directories.incomplete(
        "The LDAP server left out " + what + ".",
        "If that lasts, check that no load balancer spreads one connection over several servers.");
  }
}
