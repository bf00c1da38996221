package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.row;

import dev.matrixops.stack.Json;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/**
 * What the floor would take for a person if it made the operator's writes. The ways take turns on
 * the same servers, each with users of its own.
 */
final class SafeCreation {
  private static final int LONGEST_TURN = 100;

  private final Rig rig;
  private final Floor floor;

  private record Way(String words, Consumer<String> creation, Stopwatch watch) {
    Way(String words, Consumer<String> creation) {
      this(words, creation, new Stopwatch());
    }
  }

  SafeCreation(Rig rig) {
    this.rig = rig;
    this.floor = new Floor(rig, Shape.PERSON);
  }

  void run(int users) {
    List<Way> ways =
        List.of(
            new Way("The floor", name -> Shape.PERSON.create(rig.synapse, name)),
            new Way("With a second PUT", this::createThenIdentify),
            new Way("And a status write between the PUTs", this::createRecordIdentify));
    int turn = Math.min(LONGEST_TURN, users / ways.size());
    int each = users / ways.size() / turn * turn;
    rig.createUsers(each * ways.size(), Shape.PERSON::spec);
    for (int number = 0; number < each / turn * ways.size(); number++) {
      Way way = ways.get(number % ways.size());
      int after = number * turn;
      way.watch().time(() -> floor.provision(after, after + turn, way.creation()));
    }
    for (Way way : ways) {
      double ratio = way.watch().seconds() / ways.get(0).watch().seconds();
      row(way.words(), "%.2f times: %s", ratio, way.watch().describe(each));
      row("  CPU per user, in ms", "%s", way.watch().cpuPer(each));
    }
  }

  private void createThenIdentify(String name) {
    Shape.NAMED.create(rig.synapse, name);
    Shape.identify(rig.synapse, name);
  }

  private void createRecordIdentify(String name) {
    Shape.NAMED.create(rig.synapse, name);
    floor.writeStatus(name, Json.object("accountCreatedAt", Instant.now().toString()));
    Shape.identify(rig.synapse, name);
  }
}
