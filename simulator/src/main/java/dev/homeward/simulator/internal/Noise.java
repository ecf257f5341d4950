package dev.homeward.simulator.internal;

import dev.homeward.solver.Pose2;
import java.util.Random;

/** Random errors. The algorithms of {@link Random} are specified, so every JDK draws the same ones. */
final class Noise {
    private final long seed;
    private final Random random;

    Noise(long seed) {
        this.seed = seed;
        random = new Random(seed);
    }

    /** An independent stream that depends on the key alone, not on what has been drawn from this one. */
    Noise fork(long key) {
        return new Noise(scramble(scramble(seed) + key));
    }

    double gaussian(double sigma) {
        return sigma * random.nextGaussian();
    }

    double uniform(double from, double to) {
        return from + (to - from) * random.nextDouble();
    }

    boolean happens(double chance) {
        return random.nextDouble() < chance;
    }

    /** Both ends included. */
    int between(int from, int to) {
        return from + random.nextInt(to - from + 1);
    }

    /** Of a size in this range, and of either sign. */
    double eitherWay(double from, double to) {
        return (random.nextBoolean() ? 1 : -1) * uniform(from, to);
    }

    Pose2 disturb(Pose2 pose, double sigmaMetres, double sigmaRadians) {
        return new Pose2(
                pose.x() + gaussian(sigmaMetres),
                pose.y() + gaussian(sigmaMetres),
                Pose2.wrap(pose.theta() + gaussian(sigmaRadians)));
    }

    /** To six decimals, as a sensor would report it. */
    static double rounded(double value) {
        return Math.rint(value * 1e6) / 1e6 + 0.0;
    }

    static Pose2 rounded(Pose2 pose) {
        return new Pose2(rounded(pose.x()), rounded(pose.y()), rounded(pose.theta()));
    }

    /** The SplitMix64 step: Random starts alike from seeds that are close. */
    private static long scramble(long value) {
        long z = value + 0x9e3779b97f4a7c15L;
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }
}
