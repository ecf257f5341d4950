package dev.homeward.ingest.internal.graph;

import dev.homeward.solver.Event;
import java.util.List;

/** What one line of a graph file says. */
sealed interface GraphLine {
    record Vertex(Event.Pose pose) implements GraphLine {}

    /** Whether it is odometry after all shows only once the edges are in order. */
    record Edge(Event.Closure closure) implements GraphLine {
        Event.Odometry asOdometry() {
            return new Event.Odometry(
                    closure.from().robot(),
                    closure.from().id(),
                    closure.to().id(),
                    closure.motion(),
                    closure.covariance());
        }
    }

    record Fix(List<Long> ids) implements GraphLine {}

    /** A kind of line that has no meaning here, such as a landmark. */
    record Other(String tag) implements GraphLine {}

    record ThreeDimensional(String tag) implements GraphLine {}

    record Unreadable(String problem) implements GraphLine {}

    record Invalid(String problem) implements GraphLine {}
}
