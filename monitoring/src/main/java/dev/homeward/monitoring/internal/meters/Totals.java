package dev.homeward.monitoring.internal.meters;

/** The headline counts since the worker started, and its lag now. */
public record Totals(
        long events, long rejected, long solves, long iterations, long divergences, long lag, Buckets latency) {}
