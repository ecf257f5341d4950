package dev.homeward.solver.internal.fault;

import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.search.FreshStart;
import dev.homeward.solver.internal.search.Trials;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one test. Explanations stand if they lower the cost by more than their price, times the noise that the odometry
 * then shows, and if no others gain more for theirs. Each is checked by undoing it and letting all compete again, so one that
 * has only led out of a local minimum goes, and so does one that later evidence has overtaken.
 */
final class Inquiry {

    /** Each is of the whole map. Two faults on a random site take up to half of this; what is left waits for the next inquiry. */
    private static final int MOST_ITERATIONS = 3000;

    /** Later measurements have little more to say about a source's older explanations. */
    private static final int NEWEST_REOPENED = 6;

    /** An explanation, and the finding of one that fits about as well. */
    record Ruling(Explanation explanation, @Nullable Found rival) {}

    /** Explanations that were tried together, and the problem with them. */
    private record Entry(List<Explanation> explanations, double score, Trials.State state, Found finding) {
        double total() {
            return score + price(explanations);
        }

        boolean sharesASuspectWith(Explanation other) {
            return explanations.stream().anyMatch(own -> own.suspect().equals(other.suspect()));
        }
    }

    private final Trials trials;
    private final List<Source> sources;
    private final List<Found> reopened = new ArrayList<>();
    private final List<Ruling> closed = new ArrayList<>();
    private List<Ruling> open = new ArrayList<>();

    /** At the problem's present state, once it has been needed. */
    private @Nullable Evidence evidence;

    Inquiry(Trials trials, List<Source> sources) {
        this.trials = trials;
        this.sources = sources;
    }

    /** Leaves the problem solved with all that it returns. */
    List<Ruling> hold() {
        for (Source source : sources) {
            List<Explanation> standing = source.standing();
            for (int i = 0; i < standing.size(); i++) {
                (i + NEWEST_REOPENED < standing.size() ? closed : open).add(new Ruling(standing.get(i), null));
            }
        }
        open.forEach(ruling -> reopened.add(ruling.explanation().describe()));

        reopenEach();
        addAndCheck();
        if (open.size() > 1) {
            startAgain(this::undoAll);
        }
        for (Source source : sources) {
            source.otherStarts()
                    .forEach(start -> startAgain(() -> start.getAsBoolean() && ClosureReview.solveAndReadmit(trials)));
        }
        return Stream.concat(closed.stream(), open.stream()).toList();
    }

    /** The findings of the earlier explanations that were judged again, as they were before. */
    List<Found> reopened() {
        return reopened;
    }

    Evidence evidence() {
        if (evidence == null) {
            evidence = new Evidence(trials);
        }
        return evidence;
    }

    private boolean hasTime() {
        return trials.outcome().iterations() < MOST_ITERATIONS;
    }

    private void addAndCheck() {
        int before = open.size();
        while (hasTime() && decide(new ArrayList<>())) {}
        if (open.size() > before) {
            reopenEach();
        }
    }

    /** Explanations that make up for each other's errors, such as a slip into a place and one out of it, fall only together. */
    private boolean undoAll() {
        for (int i = open.size() - 1; i >= 0; i--) {
            if (undo(open.get(i))) {
                open.remove(i);
            }
        }
        return solveWithout();
    }

    /** Goes on from another start, and keeps what comes of that if it is the better in all. */
    private void startAgain(BooleanSupplier start) {
        List<Ruling> before = List.copyOf(open);
        double total = trials.score() + price(explanations(open));
        Trials.State state = trials.save();
        Evidence known = evidence;
        evidence = null;
        if (hasTime() && start.getAsBoolean()) {
            reopenEach();
            addAndCheck();
        }
        if (!(trials.score() + price(explanations(open)) < total - 1)) {
            state.restore();
            open = new ArrayList<>(before);
            evidence = known;
        }
    }

    private void reopenEach() {
        for (Ruling ruling : List.copyOf(open)) {
            if (hasTime()) {
                reopen(ruling);
            }
        }
    }

    private void reopen(Ruling ruling) {
        List<Entry> entries = new ArrayList<>(List.of(enter(List.of(ruling.explanation()))));
        entries.addAll(tryAll(ruling.explanation().variants()));
        open.remove(ruling);
        if (undo(ruling) && solveWithout()) {
            decide(entries);
        } else {
            Entry best = Collections.min(entries, Comparator.comparingDouble(Entry::total));
            best.state().restore();
            evidence = null;
            best.explanations().forEach(explanation -> open.add(new Ruling(explanation, null)));
        }
    }

    private boolean undo(Ruling ruling) {
        return ruling.explanation()
                .undo(explanations(Stream.concat(closed.stream(), open.stream()).toList()));
    }

    private boolean solveWithout() {
        evidence = null;
        boolean solved = ClosureReview.solveAndReadmit(trials);
        if (solved) {
            new FreshStart(trials).tryMisfits();
        }
        return solved;
    }

    /** Lets the proposals compete with these entries, and with leaving the problem as it is. Returns whether one has won. */
    private boolean decide(List<Entry> entries) {
        Evidence without = evidence();
        double score = trials.score();
        entries.addAll(tryAll(sources.stream()
                .flatMap(source -> source.propose(without).stream())
                .toList()));
        entries.sort(Comparator.comparingDouble(Entry::total));
        if (entries.isEmpty() || !(entries.get(0).total() < score)) {
            return false;
        }
        Entry best = entries.get(0);
        Trials.State before = trials.save();
        best.state().restore();
        Evidence with = new Evidence(trials);
        if (!(score - best.score() > with.noise() * price(best.explanations()))) {
            before.restore();
            return false;
        }
        evidence = with;
        // One that gains within a gate of the best makes a tie.
        Found rival = entries.stream()
                .filter(other -> other.total() < best.total() + Gate.COST * with.noise())
                .filter(other -> best.explanations().stream().noneMatch(other::sharesASuspectWith))
                .map(Entry::finding)
                .findFirst()
                .orElse(null);

        best.explanations().forEach(explanation -> open.add(new Ruling(explanation, rival)));
        return true;
    }

    /** Each from the problem's present state, which it is left in. */
    private List<Entry> tryAll(List<Source.Proposal> proposals) {
        List<Entry> entries = new ArrayList<>();
        Trials.State start = trials.save();
        for (Source.Proposal proposal : proposals) {
            if (proposal.promise() > Gate.FAULT) {
                List<Explanation> tried = proposal.trial().get();
                if (!tried.isEmpty()) {
                    entries.add(enter(tried));
                }
                start.restore();
            }
        }
        return entries;
    }

    private Entry enter(List<Explanation> explanations) {
        return new Entry(
                explanations, trials.score(), trials.save(), explanations.get(0).describe());
    }

    private static List<Explanation> explanations(List<Ruling> rulings) {
        return rulings.stream().map(Ruling::explanation).toList();
    }

    private static double price(List<Explanation> explanations) {
        return explanations.stream().mapToDouble(Explanation::price).reduce(0, Double::sum);
    }
}
