package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.report.BatchReport;
import dev.homeward.solver.internal.report.MapStats;
import dev.homeward.solver.internal.report.MapView;

/**
 * The estimator of one map. Its results depend on the options, the events and the batch boundaries alone, bit for
 * bit, also across {@link #snapshot()} and {@link #restore}. One thread owns it.
 */
@SuppressWarnings("DoNotCallSuggester")
public final class MapEngine {
    /** A map that is solved as its events arrive. Solving also happens inside {@link #accept}, in long batches. */
    public MapEngine(String map, EstimatorOptions options, Workspace workspace) {}

    /** A map that is given all its events, then {@link #finish()}, and is solved as one batch. It retires nothing. */
    public static MapEngine forWholeFile(String map, EstimatorOptions options, Workspace workspace) {
        throw pending();
    }

    /** Throws an IllegalArgumentException naming the map, if the bytes are damaged or of a newer version */
    public static MapEngine restore(String map, byte[] snapshot, Workspace workspace) {
        throw pending();
    }

    /** The whole state, options included, in a versioned and checksummed format. Only between batches. */
    public byte[] snapshot() {
        throw pending();
    }

    /** Adds an event to the open batch. What becomes of it is told by that batch's report, or a later one's. */
    public void accept(Event event, Source source) {
        throw pending();
    }

    /** The end of a file: bridges gaps, rejects what still waits, and flushes. Unlike an event it is not counted. */
    public void finish() {
        throw pending();
    }

    /** Whether a flush, an end or {@link #finish()} has come, so that the batch must close before the next event. */
    public boolean mustCloseBatch() {
        throw pending();
    }

    public boolean hasOpenBatch() {
        throw pending();
    }

    public int newPosesInBatch() {
        throw pending();
    }

    public boolean wouldCreatePose(Event event) {
        throw pending();
    }

    /** Solves and reports the open batch. */
    public BatchReport closeBatch() {
        throw pending();
    }

    public EstimatorOptions options() {
        throw pending();
    }

    /** Applies other options from the next batch on. Only between batches; equal options change nothing. */
    public void reconfigure(EstimatorOptions options) {
        throw pending();
    }

    /** Has the next update hold every pose, for when consumers may have been told something else. */
    public void republish() {
        throw pending();
    }

    /** The number of the last closed batch. */
    public long seq() {
        throw pending();
    }

    public MapStats stats() {
        throw pending();
    }

    /** Takes time in proportion to the map. */
    public MapView view() {
        throw pending();
    }

    private static UnsupportedOperationException pending() {
        return new UnsupportedOperationException("the estimator is not written yet");
    }
}
