package dev.homeward.solver.internal.fault;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What measurements come from, and can go wrong together: the landmarks, the robots' priors, or their steps. */
interface Source {
    /** A fault strains its neighbours too, but on the random sites only the next two come near it. */
    int MOST_PROPOSED = 3;

    /** So many links are looked at together. Fewer cannot outvote a step, settle a tie, or tell a level of noise. */
    int SOME_LINKS = 12;

    /** The explanations that the map has been mended by, and that the problem therefore starts with. The oldest comes first. */
    List<Explanation> standing();

    /** What may be worth a trial at the problem's present poses. The problem is left as it is. */
    List<Proposal> propose(Evidence evidence);

    /** Changes of the poses that would make other measurements the wrong ones. Each tells whether it could be made. */
    default List<BooleanSupplier> otherStarts() {
        return List.of();
    }

    /**
     * An explanation before its trial.
     *
     * @param promise what it is predicted to gain
     * @param trial changes and solves the problem, and returns the explanations as they have ended, or none
     */
    record Proposal(double promise, Supplier<List<Explanation>> trial) {}
}
