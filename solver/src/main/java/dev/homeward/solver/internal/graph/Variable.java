package dev.homeward.solver.internal.graph;

import java.util.List;

/** The kinds of unknown. All take the room of a pose, so that the matrix has blocks of one size. */
public enum Variable {
    POSE(0, 3),
    /** A landmark without a heading. */
    POINT(1, 2),
    /** A landmark with one. */
    MARKER(2, 3),
    /** The map's frame, from which priors are measured. */
    ORIGIN(3, 0);

    /** Stands for it in saved state, so it never changes. */
    final int tag;

    public final int freedoms;

    private static final List<Variable> BY_TAG = List.of(POSE, POINT, MARKER, ORIGIN);

    Variable(int tag, int freedoms) {
        this.tag = tag;
        this.freedoms = freedoms;
    }

    static Variable withTag(int tag) {
        return BY_TAG.get(tag);
    }

    public boolean isLandmark() {
        return this == POINT || this == MARKER;
    }
}
