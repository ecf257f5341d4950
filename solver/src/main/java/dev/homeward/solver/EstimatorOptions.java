package dev.homeward.solver;

import java.util.List;

/** The settings of a {@link MapEstimator}. Immutable: start from {@link #defaults()} and chain {@code with} calls. */
public final class EstimatorOptions {
    /** How the Lagrange-Newton step is computed. */
    public enum Method {
        /** Three unknowns a pose and a Cholesky factorisation, with guards against saddles. */
        REDUCED,
        /** Möller's algorithm as published: five unknowns a pose and an LU factorisation. */
        BORDERED
    }

    /** The form of the angle terms. They agree for unit vectors, so they differ in the path, not in the optimum. */
    public enum RotationCost {
        /** 1 − a·b. */
        DOT,
        /** ‖a‖‖b‖ − a·b. */
        SCALED,
        /** 1 − a·b / (‖a‖‖b‖). */
        NORMALIZED
    }

    private int window = 50;
    private int history = 20_000;
    private Method method = Method.REDUCED;
    private RotationCost rotationCost = RotationCost.DOT;
    private double gamma = 1;
    private double minDistance = 0.02;
    private int maxIterations = 100;
    private boolean warmStart = true;
    private boolean robust = false;
    private boolean covariance = false;
    private boolean calibrate = false;

    private EstimatorOptions() {}

    public static EstimatorOptions defaults() {
        return new EstimatorOptions();
    }

    /** How many of each robot's newest poses a batch re-solves. */
    public int window() {
        return window;
    }

    /** How many poses a map holds, beside kept and surveyed ones, before it retires those longest unused. */
    public int history() {
        return history;
    }

    public Method method() {
        return method;
    }

    public RotationCost rotationCost() {
        return rotationCost;
    }

    /** The weight of the angle terms against the position terms. */
    public double gamma() {
        return gamma;
    }

    /** Bearing and distance terms are left out between poses closer than this many metres. */
    public double minDistance() {
        return minDistance;
    }

    /** The most iterations that one solve may take. */
    public int maxIterations() {
        return maxIterations;
    }

    /** Whether a batch starts from the last poses and multipliers, or from dead reckoning. */
    public boolean warmStart() {
        return warmStart;
    }

    /** Whether measurements may be wrong, and are weighted down when they disagree with the rest. */
    public boolean robust() {
        return robust;
    }

    /** Whether poses and landmarks are published with their marginal covariances. */
    public boolean covariance() {
        return covariance;
    }

    /** Whether the {@link SteadyError}s are estimated that the data call for and no event has stated. */
    public boolean calibrate() {
        return calibrate;
    }

    public EstimatorOptions withWindow(int poses) {
        require(poses >= 1, "window must be at least 1", poses);
        EstimatorOptions copy = copy();
        copy.window = poses;
        return copy;
    }

    public EstimatorOptions withHistory(int poses) {
        require(poses >= 1, "history must be at least 1", poses);
        EstimatorOptions copy = copy();
        copy.history = poses;
        return copy;
    }

    public EstimatorOptions withMethod(Method value) {
        EstimatorOptions copy = copy();
        copy.method = value;
        return copy;
    }

    public EstimatorOptions withRotationCost(RotationCost value) {
        EstimatorOptions copy = copy();
        copy.rotationCost = value;
        return copy;
    }

    public EstimatorOptions withGamma(double value) {
        require(value > 0 && Double.isFinite(value), "gamma must be positive and finite", value);
        EstimatorOptions copy = copy();
        copy.gamma = value;
        return copy;
    }

    public EstimatorOptions withMinDistance(double metres) {
        require(metres >= 0 && Double.isFinite(metres), "min-distance must be finite and not negative", metres);
        EstimatorOptions copy = copy();
        copy.minDistance = metres;
        return copy;
    }

    public EstimatorOptions withMaxIterations(int iterations) {
        require(iterations >= 1, "max-iterations must be at least 1", iterations);
        EstimatorOptions copy = copy();
        copy.maxIterations = iterations;
        return copy;
    }

    public EstimatorOptions withWarmStart(boolean on) {
        EstimatorOptions copy = copy();
        copy.warmStart = on;
        return copy;
    }

    public EstimatorOptions withRobust(boolean on) {
        EstimatorOptions copy = copy();
        copy.robust = on;
        return copy;
    }

    public EstimatorOptions withCovariance(boolean on) {
        EstimatorOptions copy = copy();
        copy.covariance = on;
        return copy;
    }

    public EstimatorOptions withCalibrate(boolean on) {
        EstimatorOptions copy = copy();
        copy.calibrate = on;
        return copy;
    }

    private EstimatorOptions copy() {
        EstimatorOptions copy = new EstimatorOptions();
        copy.window = window;
        copy.history = history;
        copy.method = method;
        copy.rotationCost = rotationCost;
        copy.gamma = gamma;
        copy.minDistance = minDistance;
        copy.maxIterations = maxIterations;
        copy.warmStart = warmStart;
        copy.robust = robust;
        copy.covariance = covariance;
        copy.calibrate = calibrate;
        return copy;
    }

    private static void require(boolean holds, String rule, Number value) {
        if (!holds) {
            throw new IllegalArgumentException(rule + ", but is " + value);
        }
    }

    private List<Object> values() {
        return List.of(
                window,
                history,
                method,
                rotationCost,
                gamma,
                minDistance,
                maxIterations,
                warmStart,
                robust,
                covariance,
                calibrate);
    }

    @Override
    public boolean equals(Object other) {
        return other == this || (other instanceof EstimatorOptions options && values().equals(options.values()));
    }

    @Override
    public int hashCode() {
        return values().hashCode();
    }

    @Override
    public String toString() {
        return "window=%s history=%s method=%s rotation-cost=%s gamma=%s min-distance=%s max-iterations=%s warm-start=%s robust=%s covariance=%s calibrate=%s"
                .formatted(values().toArray());
    }
}
