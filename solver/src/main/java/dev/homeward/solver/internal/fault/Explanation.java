package dev.homeward.solver.internal.fault;

import dev.homeward.solver.internal.Found;
import java.util.List;

/** More freedom for one source, which the problem has been given. A new kind of fault is one of these, and its {@link Source}. */
interface Explanation {

    /** What it blames. Explanations that blame the same differ only in detail, and make no tie. */
    String suspect();

    /** What the cost must fall by, at the stated noise. It grows as under a heavy tail, so that the smaller fault wins. */
    double price();

    /** Takes it out of the problem, without solving. Returns false, and changes nothing, if retiring or one of the others has made it final. */
    boolean undo(List<Explanation> others);

    /** Other forms of it, to be tried from the problem as it is with it. */
    default List<Source.Proposal> variants() {
        return List.of();
    }

    /** While the problem has it. */
    Found describe();

    /** If not, it only keeps others from the blame, and is undone before the map is mended. */
    default boolean canBeMended() {
        return true;
    }

    /** Brings the problem into a form that a map can hold. */
    default void prepareToMend() {}
}
