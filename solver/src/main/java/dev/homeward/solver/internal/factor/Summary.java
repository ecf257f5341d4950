package dev.homeward.solver.internal.factor;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;

/** The kind of measurement that no event makes: what retired poses knew about two variables that remain. */
public final class Summary {
    public static final Kind KIND = new Kind(8, Kind.Role.SUMMARY, Loss.TRUSTED, Link.Kind.ODOMETRY, in -> {
        throw new IllegalArgumentException("a summary has no event");
    });

    private Summary() {}
}
