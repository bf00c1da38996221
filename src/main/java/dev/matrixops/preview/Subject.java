package dev.matrixops.preview;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.manifest.Place;
import java.util.Optional;

/**
 * A resource as it would be once the files are applied, with the status that it has now.
 *
 * @param place empty for one that the files lack
 */
record Subject<T extends AccountResource>(T resource, UserId id, Optional<Place> place)
    implements Heading {
  @Override
  public String target() {
    return id.toString();
  }
}
