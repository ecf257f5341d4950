package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.MapStats;
import dev.homeward.solver.internal.MapView;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.saved.Section;
import dev.homeward.solver.internal.saved.Snapshot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Joins the parts of one map's estimator, and turns each batch into a report. */
public final class Estimator implements MapEngine {
    private final String map;
    private final PoseGraph graph;
    private final History history;
    private final Corrector corrector;
    private final WaitingRoom waiting = new WaitingRoom();
    private final Ties ties;
    private final Landmarks landmarks;
    private final Reboots reboots;
    private final Intake intake;
    private final Publication publication;
    private final Diagnosis diagnosis;

    private OpenBatch batch = new OpenBatch();
    private long seq;
    private long events;
    private boolean migrated;

    public Estimator(String map, EstimatorOptions options, Scratch scratch) {
        this.map = map;
        graph = new PoseGraph(options);
        history = new History(graph);
        corrector = new Corrector(graph, scratch);
        ties = new Ties(graph, corrector);
        diagnosis = new Diagnosis(graph);
        GraphBuilder builder = new GraphBuilder(graph, corrector, ties, diagnosis);
        landmarks = new Landmarks(graph, builder, history);
        reboots = new Reboots(graph);
        intake = new Intake(graph, waiting, builder, new Admission(graph, builder, landmarks, reboots));
        publication = new Publication(graph);
    }

    public static Estimator forWholeFile(String map, EstimatorOptions options, Scratch scratch) {
        Estimator engine = new Estimator(map, options.withHistory(Integer.MAX_VALUE), scratch);
        engine.corrector.deferWhilePossible();
        return engine;
    }

    public static Estimator restore(String map, byte[] snapshot, Scratch scratch) {
        return Snapshot.read(map, snapshot, saved -> {
            Estimator engine = new Estimator(map, saved.options(), scratch);
            ByteBuffer counters = saved.section(Section.COUNTERS);
            engine.seq = counters.getLong();
            engine.events = counters.getLong();
            engine.migrated = saved.wasMigrated();
            engine.graph.read(saved);
            engine.history.read(saved.section(Section.HISTORY));
            engine.corrector.read(saved);
            engine.waiting.read(saved.section(Section.WAITING));
            saved.ifPresent(Section.TIES, engine.ties::read);
            saved.ifPresent(Section.UNPLACED, engine.landmarks::read);
            saved.ifPresent(Section.REBOOTS, engine.reboots::read);
            saved.ifPresent(Section.ANGLES, engine.diagnosis::read);
            return engine;
        });
    }

    @Override
    public byte[] snapshot() {
        requireClosedBatch();
        return Snapshot.write(options(), graph.savedBytes(), out -> {
            out.section(Section.COUNTERS, counters -> {
                counters.writeLong(seq);
                counters.writeLong(events);
            });
            graph.write(out);
            out.section(Section.HISTORY, history::write);
            corrector.write(out);
            out.section(Section.WAITING, waiting::write);
            out.section(Section.TIES, ties::write);
            out.section(Section.UNPLACED, landmarks::write);
            out.section(Section.REBOOTS, reboots::write);
            out.section(Section.ANGLES, diagnosis::write);
        });
    }

    @Override
    public void accept(Event event, Source source) {
        events++;
        batch.events++;
        if (event instanceof Event.Flush) {
            batch.flush = true;
        } else if (event instanceof Event.End) {
            finish();
            batch.end = true;
        } else {
            intake.take(Arrival.of(event, source), batch);
        }
    }

    @Override
    public void finish() {
        intake.drain(batch);
        batch.flush = true;
    }

    @Override
    public boolean mustCloseBatch() {
        return batch.flush;
    }

    @Override
    public boolean hasOpenBatch() {
        return batch.events > 0 || batch.flush;
    }

    @Override
    public int newPosesInBatch() {
        return batch.newPoses.size();
    }

    @Override
    public boolean wouldCreatePose(Event event) {
        return intake.wouldCreatePose(event);
    }

    @Override
    public BatchReport closeBatch() {
        OpenBatch closed = batch;
        batch = new OpenBatch();
        seq++;
        if (closed.flush) {
            landmarks.placeAll(closed);
            ties.placeAll();
        }
        corrector.close(closed);
        if (closed.flush) {
            republish();
        }
        history.retire();
        Publication.Changes changes = publication.takeChanges(closed.flush);
        FullUpdate update = new FullUpdate(
                update(closed, changes.poses()),
                changes.retired(),
                changes.covariances(),
                changes.landmarks(),
                ties.untiedRobots());
        List<PoseEstimate> deadReckoned = publication.deadReckoned(closed.newPoses);
        List<Link> finalDiscounts = new ArrayList<>();
        if (history.sweep(finalDiscounts)) {
            landmarks.forgetRetired();
            corrector.noteSwept();
        }
        return new BatchReport(
                update,
                closed.solves,
                closed.events,
                closed.duplicates,
                closed.applied,
                closed.refusals,
                closed.gaps,
                closed.slips,
                deadReckoned,
                finalDiscounts,
                changes.largestCorrectionMetres(),
                stats(),
                closed.end);
    }

    /** A batch has diverged if any of its solves has. Otherwise the last solve, which took up the others, speaks for it. */
    private Update update(OpenBatch closed, List<PoseEstimate> published) {
        Update.Scope scope = closed.flush ? Update.Scope.MAP : Update.Scope.WINDOW;
        Update.Status status = Update.Status.CONVERGED;
        int iterations = 0;
        for (SolveReport solve : closed.solves) {
            scope = solve.scope() == Update.Scope.MAP ? Update.Scope.MAP : scope;
            status = status == Update.Status.DIVERGED ? status : solve.status();
            iterations += solve.iterations();
        }
        if (status == Update.Status.CONVERGED && corrector.isBackingOff()) {
            status = Update.Status.MAX_ITERATIONS;
        }
        return new Update(
                map, seq, events, scope, status, iterations, graph.totals().cost(), published);
    }

    @Override
    public EstimatorOptions options() {
        return graph.options();
    }

    @Override
    public void reconfigure(EstimatorOptions options) {
        if (!options.equals(options())) {
            requireClosedBatch();
            graph.setOptions(options);
            corrector.noteMoved();
        }
    }

    @Override
    public void republish() {
        publication.makeAllDue();
    }

    @Override
    public boolean wasMigrated() {
        return migrated;
    }

    @Override
    public long seq() {
        return seq;
    }

    @Override
    public MapStats stats() {
        return new MapStats(
                graph.robotCount(),
                graph.census().poses(),
                graph.measurements().size(),
                waiting.size(),
                graph.measurements().discounted(),
                graph.totals().costPerDegreeOfFreedom(),
                graph.census().keptPoses(),
                graph.census().landmarks(),
                ties.untiedRobots().size());
    }

    @Override
    public MapView view() {
        return new MapView(
                map,
                seq,
                publication.nodes(),
                publication.links(),
                publication.landmarks(),
                ties.untiedRobots(),
                warnings());
    }

    PoseGraph graph() {
        return graph;
    }

    private void requireClosedBatch() {
        if (hasOpenBatch()) {
            throw new IllegalStateException("map '" + map + "' has an open batch; close it first");
        }
    }

    @Override
    public List<String> warnings() {
        return diagnosis.warnings(landmarks.withoutPlace(), corrector.hinge());
    }
}
