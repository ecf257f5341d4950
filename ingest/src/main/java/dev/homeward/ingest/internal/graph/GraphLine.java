package dev.homeward.ingest.internal.graph;

import dev.homeward.ingest.internal.graph.PoseOrder.Kind;
import dev.homeward.solver.Event;
import java.util.List;
import java.util.function.IntFunction;

/** What one line of a graph file says. */
sealed interface GraphLine {
    record Vertex(Event.Pose pose) implements GraphLine {}

    /** A landmark's vertex. It is a mere guess, and no event, unless FIX names it. */
    record Point(long id, Event.Landmark ifFixed) implements GraphLine {}

    /** A prior on a landmark. */
    record Survey(long id, Event.Survey event) implements GraphLine {}

    /** Whether one of the kind EDGE is odometry after all shows only once the edges are in order. */
    record Edge(Kind kind, Event.Closure closure) implements GraphLine {
        Event.Odometry asOdometry() {
            return new Event.Odometry(
                    closure.from().robot(),
                    closure.from().id(),
                    closure.to().id(),
                    closure.motion(),
                    closure.covariance());
        }

        Event withRepeat(int repeat) {
            return new Event.Closure(
                    closure.from(), closure.to(), closure.motion(), closure.covariance(), repeat, closure.time());
        }
    }

    /** A prior or a sighting, which names one pose. */
    record Observation(long pose, boolean isPrior, IntFunction<Event> withRepeat) implements GraphLine {}

    record Fix(List<Long> ids) implements GraphLine {}

    /** Vertigo's means to switch off a closure, which is what a robust loss does here. */
    record Switch() implements GraphLine {}

    /** A kind of line that constrains nothing, such as a laser scan. */
    record Other(String tag) implements GraphLine {}

    record ThreeDimensional(String tag) implements GraphLine {}

    /** Its numbers need {@code --noise}. {@code couldBeDamage} if its tag has a meaning without, which they do not fit. */
    record Ambiguous(String problem, boolean couldBeDamage) implements GraphLine {}

    record Unreadable(String problem) implements GraphLine {}

    record Invalid(String problem) implements GraphLine {}
}
