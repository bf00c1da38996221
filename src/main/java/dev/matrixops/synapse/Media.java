package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An account's uploads. */
public final class Media {
  private static final String UPLOADS = "/_synapse/admin/v1/users/{user}/media";
  private static final int PAGE_SIZE = 100;
  private static final Pattern MXC =
      Pattern.compile("mxc://([A-Za-z0-9.:\\[\\]-]{1,255})/([A-Za-z0-9_-]{1,255})");

  private final Transport transport;

  Media(Transport transport) {
    this.transport = transport;
  }

  public long count(UserId id) {
    return total(transport.send(get(UPLOADS, id).query("limit", 1)));
  }

  /**
   * Deletes the uploads that were counted. Synapse deletes one page a time and silently skips files
   * that it cannot remove, so count again afterwards.
   */
  public void purge(UserId id, long uploads) {
    long skipped = 0;
    for (long handled = 0; handled < uploads; handled += PAGE_SIZE) {
      Call call =
          Call.write("DELETE", UPLOADS, id)
              .in(Workload.MEDIA)
              .lengthy()
              .query("limit", PAGE_SIZE)
              .query("from", skipped)
              .changing(id, Field.PURGE_MEDIA);
      long deleted = total(transport.send(call));
      if (deleted == 0 && count(id) <= skipped + PAGE_SIZE) {
        return;
      }
      skipped += Math.max(0, PAGE_SIZE - deleted);
    }
  }

  /** The size of the largest file that the server takes, if it says. */
  public OptionalLong uploadLimit() {
    JsonNode limit = transport.send(get("/_matrix/client/v1/media/config")).path("m.upload.size");
    return limit.isIntegralNumber() ? OptionalLong.of(limit.asLong()) : OptionalLong.empty();
  }

  /**
   * Uploads a file as this client's own account, and returns its mxc:// URL.
   *
   * @param beneficiary whom the audit log names
   */
  public String upload(UserId beneficiary, String name, String mediaType, byte[] content) {
    String url =
        AccountJson.text(
            transport.send(
                Call.write("POST", "/_matrix/media/v3/upload")
                    .in(Workload.MEDIA)
                    .query("filename", name)
                    .carrying(mediaType, content)
                    .changing(beneficiary, Field.AVATAR)),
            "content_uri");
    if (!MXC.matcher(url).matches()) {
      throw SynapseException.unexpectedReply();
    }
    return url;
  }

  /** The mxc:// URL of one of the account's uploads that has this name, and can be downloaded. */
  public Optional<String> named(UserId id, String name) {
    return allNamed(id, name).stream().filter(url -> serves(id.serverName(), url)).findFirst();
  }

  /**
   * The mxc:// URLs of the account's uploads that have this name, even if they are quarantined or
   * have lost their file.
   */
  public List<String> allNamed(UserId id, String name) {
    List<String> urls = new ArrayList<>();
    for (long from = 0; ; from += PAGE_SIZE) {
      JsonNode page =
          transport.send(get(UPLOADS, id).query("limit", PAGE_SIZE).query("from", from));
      for (JsonNode upload : page.path("media")) {
        if (AccountJson.text(upload, "upload_name").equals(name)) {
          urls.add("mxc://" + id.serverName() + "/" + AccountJson.text(upload, "media_id"));
        }
      }
      if (page.path("media").isEmpty() || from + PAGE_SIZE >= total(page)) {
        return urls;
      }
    }
  }

  /** Whether this is the content of a file on the given server. No other server is ever asked. */
  public boolean holds(String serverName, String url, byte[] content) {
    return start(serverName, url, content.length + 1)
        .filter(found -> Arrays.equals(content, found))
        .isPresent();
  }

  /** Whether the given server has this file. */
  public boolean serves(String serverName, String url) {
    return start(serverName, url, 1).isPresent();
  }

  private Optional<byte[]> start(String serverName, String url, int bytes) {
    Matcher file = MXC.matcher(url);
    if (!file.matches() || !file.group(1).equals(serverName)) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          transport.download(
              get("/_matrix/client/v1/media/download/{server}/{file}", serverName, file.group(2))
                  .large(),
              bytes));
    } catch (SynapseException e) {
      if (e.refused(404)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private static Call get(String endpoint, Object... arguments) {
    return Call.get(endpoint, arguments).in(Workload.MEDIA);
  }

  private static long total(JsonNode reply) {
    if (!reply.path("total").isIntegralNumber()) {
      throw SynapseException.unexpectedReply();
    }
    return reply.path("total").asLong();
  }
}
