package dev.homeward.solver.internal;

import dev.homeward.solver.PoseId;
import dev.homeward.solver.Update;
import java.util.List;

/** Looks inside the batches of a map, while they are open. It must not throw. */
public interface Tracer {
    /** Called once for each of a batch's {@link SolveReport}s, with just the iterations which that counts. */
    void solved(Update.Scope scope, List<Iteration> iterations);

    /** A pose leaves the map with this λ. */
    void retired(PoseId pose, double multiplier);
}
