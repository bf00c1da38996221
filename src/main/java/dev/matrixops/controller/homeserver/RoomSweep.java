package dev.matrixops.controller.homeserver;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.observe.rooms.Survey;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRequest;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Reads each room that is named once, and wakes the resources for which it shows something new. */
final class RoomSweep {
  private final Resources resources;
  private final Scheduler scheduler;
  private final Connections connections;
  private final Clock clock;
  private boolean failing;

  RoomSweep(Resources resources, Scheduler scheduler, Connections connections, Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.connections = connections;
    this.clock = clock;
  }

  void run(Pass<MatrixHomeserver> pass, Connection connection) {
    Name homeserver = Name.of(pass.resource());
    UserId operator = connection.server().admin();
    RoomCache cache = connections.rooms(homeserver, clock);
    Survey survey = cache.survey(connection.backend().synapse(), operator, clock.instant());
    // Chosen before the first room is read, or a join that came meanwhile would seem undone.
    List<MatrixUser> users =
        resources
            .users
            .all()
            .filter(user -> Needs.hasRooms(user) && user.homeserver().equals(homeserver))
            .filter(user -> user.answered() && !user.isMarkedForDeletion())
            .toList();
    Gate gate = new Gate(connections);
    for (MatrixUser user : users) {
      OptionalInt known = scheduler.history(user).roomsSeen();
      if ((known.isPresent() || user.settled())
          && gate.examine(user) instanceof Access.Granted access) {
        RoomRequest request = RoomRequest.of(user, access, operator);
        // The list of accounts does not show who is suspended, so both sides take all to be fit.
        if (RoomPlanner.plan(request, survey.of(request), Eligibility.ELIGIBLE).digest()
            != known.orElse(0)) {
          scheduler.suspect(user);
        }
      }
    }
    cache.retain(survey);
    Optional<Refusal> failure = RoomPlan.sum(survey.failures());
    failure
        .filter(any -> !failing)
        .ifPresent(
            why ->
                pass.events.warn("SweepFailed", "Drift in rooms may go unseen. " + why.message()));
    failing = failure.isPresent();
  }
}
