package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.Slip;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.sparse.IntList;
import java.util.ArrayList;
import java.util.List;

/** What has happened to a map since its last update. */
final class OpenBatch {
    final List<Event> applied = new ArrayList<>();
    final List<Refusal> refusals = new ArrayList<>();
    final List<Gap> gaps = new ArrayList<>();
    final List<SolveReport> solves = new ArrayList<>();
    final List<Slip> slips = new ArrayList<>();
    final List<Link> finalDiscounts = new ArrayList<>();
    final IntList newPoses = new IntList();
    int events;
    int duplicates;
    int trialSolves;
    boolean flush;
    boolean end;

    /** No more events will come: it holds an end, or that of a file. */
    boolean last;

    boolean solved;

    /** It began in a side solve. */
    boolean adopted;

    /** Keeps what the solves did, and what has become of events. */
    void forgetEvents() {
        gaps.clear();
        newPoses.clear();
        events = 0;
        duplicates = 0;
    }
}
