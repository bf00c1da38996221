package dev.matrixops.cluster;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Lets a resource through without the fields whose type this version cannot read, as another
 * version's CRD may allow. One such resource would otherwise end the watch of its whole kind, and
 * prevent every restart. Nothing may be decided from what is left of it.
 */
public final class Unreadable {
  /** Exists only in the operator's copy of a resource, which is never sent back. */
  private static final String NOTE = Contract.GROUP + "/unreadable";

  /**
   * These say which account, room or server is meant, and other resources depend on knowing that.
   */
  private static final Set<String> INDISPENSABLE =
      Set.of("spec.userId", "spec.room", "spec.homeserverRef", "spec.url", "spec.auth");

  private Unreadable() {}

  /** The names of the fields that were left out, if any were. */
  public static Optional<String> fields(MatrixResource resource) {
    return Optional.of(Contract.annotation(resource, NOTE)).filter(names -> !names.isEmpty());
  }

  static SimpleModule module() {
    return new SimpleModule(Unreadable.class.getName()).setDeserializerModifier(new Modifier());
  }

  private static final class Modifier extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public JsonDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription type, JsonDeserializer<?> strict) {
      return MatrixResource.class.isAssignableFrom(type.getBeanClass())
          ? new Lenient(strict)
          : strict;
    }
  }

  private static final class Lenient extends DelegatingDeserializer {
    private static final long serialVersionUID = 1;

    Lenient(JsonDeserializer<?> strict) {
      super(strict);
    }

    @Override
    protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> strict) {
      return new Lenient(strict);
    }

    @Override
    public Object deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      JsonNode resource = context.readTree(parser);
      // Only here are managedFields still at hand.
      Authors.note(resource);
      if (resource.at("/metadata/annotations") instanceof ObjectNode annotations) {
        annotations.remove(NOTE);
      }
      List<String> dropped = new ArrayList<>();
      while (true) {
        try (JsonParser replay = resource.traverse(parser.getCodec())) {
          replay.nextToken();
          return super.deserialize(replay, context);
        } catch (JsonMappingException e) {
          dropped.add(dropCause(resource, e).orElseThrow(() -> e));
          resource.withObject("/metadata/annotations").put(NOTE, String.join(", ", dropped));
        }
      }
    }

    /** Returns the name of the field, unless it cannot be done without. */
    private static Optional<String> dropCause(JsonNode resource, JsonMappingException error) {
      List<String> path =
          error.getPath().stream().map(step -> String.valueOf(step.getFieldName())).toList();
      if (path.size() < 2 || !Set.of("spec", "status").contains(path.get(0))) {
        return Optional.empty();
      }
      String name = path.get(0) + "." + path.get(1);
      boolean removed =
          !INDISPENSABLE.contains(name)
              && resource.get(path.get(0)) instanceof ObjectNode part
              && part.remove(path.get(1)) != null;
      return removed ? Optional.of(name) : Optional.empty();
    }
  }
}
