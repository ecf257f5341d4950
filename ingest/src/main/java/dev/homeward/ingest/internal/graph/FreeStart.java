package dev.homeward.ingest.internal.graph;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.EventOutline;
import dev.homeward.solver.internal.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Orders the first events of a graph that priors or fixed landmarks place. A map's first pose event would stay fixed,
 * while the origin of a map that starts with odometry is let go. So all waits for odometry, or for a pose that is fixed.
 */
final class FreeStart {
    private static final int MOST_HELD = 10 * Limits.MEASUREMENTS_FROM_POSE;

    private final Queue<Input> ready;
    private final Consumer<String> warnings;
    private final List<Input.Accepted> held = new ArrayList<>();
    private boolean started;

    FreeStart(Queue<Input> ready, Consumer<String> warnings) {
        this.ready = ready;
        this.warnings = warnings;
    }

    void add(Input.Accepted input) {
        Event event = input.event().event();
        if (started) {
            ready.add(input);
        } else if (event instanceof Event.Odometry || (event instanceof Event.Pose pose && pose.fixed())) {
            List<PoseId> created = EventOutline.of(event).poses();
            held.removeIf(other -> other.event().event() instanceof Event.Pose guess && created.contains(guess.id()));
            ready.add(input);
            start();
        } else if (held.add(input) && held.size() > MOST_HELD) {
            giveUp();
        }
    }

    /** Does nothing once the map has started. */
    void giveUp() {
        if (!held.isEmpty()) {
            warnings.accept("the graph does not start with odometry, so its lowest pose is held at its vertex");
            start();
        }
    }

    private void start() {
        ready.addAll(held);
        held.clear();
        started = true;
    }
}
