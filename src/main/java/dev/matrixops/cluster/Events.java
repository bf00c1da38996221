package dev.matrixops.cluster;

import dev.matrixops.account.PlainText;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventSource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectReference;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records Events. One that cannot be stored is dropped: no decision rests on them. */
public final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final int LONGEST_MESSAGE = 1024;
  private static final int LONGEST_PREFIX = 200;

  private final DirectWrites writes;
  private final Clock clock;

  public Events(KubernetesClient client, Clock clock) {
    this.writes = new DirectWrites(client);
    this.clock = clock;
  }

  /** Something worth an Event. */
  public record Note(boolean warning, String reason, String message) {}

  public void record(HasMetadata about, Note note) {
    ObjectMeta subject = about.getMetadata();
    var metadata = new ObjectMeta();
    metadata.setNamespace(subject.getNamespace());
    String prefix =
        subject
            .getName()
            .substring(0, Math.min(subject.getName().length(), LONGEST_PREFIX))
            .replaceAll("[.-]+$", "");
    // Time stamps are whole seconds, so the name is what keeps Events in order.
    Instant now = clock.instant();
    metadata.setName(prefix + "." + Long.toHexString(ChronoUnit.NANOS.between(Instant.EPOCH, now)));
    var event = new Event();
    event.setMetadata(metadata);
    event.setInvolvedObject(
        new ObjectReference(
            about.getApiVersion(),
            null,
            about.getKind(),
            subject.getName(),
            subject.getNamespace(),
            null,
            subject.getUid()));
    event.setType(note.warning() ? "Warning" : "Normal");
    event.setReason(note.reason());
    event.setMessage(PlainText.shorten(PlainText.escape(note.message()), LONGEST_MESSAGE));
    event.setSource(new EventSource(Contract.OPERATOR, null));
    event.setReportingComponent(Contract.OPERATOR);
    event.setCount(1);
    event.setFirstTimestamp(now.truncatedTo(ChronoUnit.SECONDS).toString());
    event.setLastTimestamp(event.getFirstTimestamp());
    try {
      writes.create(event);
    } catch (KubernetesClientException e) {
      LOG.debug(
          "Could not record the Event {} for {}: HTTP {}",
          note.reason(),
          Name.of(about),
          e.getCode());
    }
  }
}
