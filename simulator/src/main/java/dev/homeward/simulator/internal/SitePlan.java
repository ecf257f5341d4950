package dev.homeward.simulator.internal;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What a seed has drawn for a {@link RandomSite}, before any robot moves.
 *
 * @param steps each robot's poses
 * @param firstStep the kinds of link that the site has, and when each first appears
 * @param starts of each robot
 * @param wheelNoise the standard deviation of a step's turn in radians, and half that of its length in metres
 * @param breaks the chance, for each robot, that it loses a step of odometry or restarts under a new name
 */
public record SitePlan(
        int steps,
        double width,
        double height,
        Map<Link, Integer> firstStep,
        List<Start> starts,
        double wheelNoise,
        double breaks) {
    public enum Link {
        HOMING,
        CLOSURES,
        POINTS,
        MARKERS,
        BEARINGS,
        RANGES,
        GPS,
        SURVEYS
    }

    public enum Start {
        /** With odometry. */
        UNKNOWN,
        /** With a rough {@code pose}, or as a map's first robot with the true one, which the map then holds. */
        GUESSED,
        SURVEYED
    }

    private static final double SHARE_OF_CROWDS = 0.06;

    static SitePlan draw(Noise noise) {
        boolean crowd = noise.happens(SHARE_OF_CROWDS);
        int robots = crowd ? noise.between(15, 60) : noise.happens(0.3) ? 1 : noise.between(2, 6);
        int steps = crowd ? noise.between(10, 25) : noise.between(200, 700) / robots;
        Map<Link, Integer> firstStep = new EnumMap<>(Link.class);
        while (firstStep.keySet().stream().allMatch(link -> link == Link.SURVEYS)) {
            for (Link link : Link.values()) {
                if (noise.happens(0.3)) {
                    firstStep.put(link, noise.happens(0.5) ? 0 : noise.between(0, 4 * steps / 5));
                }
            }
        }
        List<Start> starts = new ArrayList<>();
        while (starts.size() < robots) {
            starts.add(
                    noise.happens(crowd ? 0.02 : 0.1)
                            ? Start.SURVEYED
                            : noise.happens(0.5) ? Start.GUESSED : Start.UNKNOWN);
        }
        return new SitePlan(
                steps,
                noise.between(8, 30),
                noise.between(6, 16),
                firstStep,
                starts,
                Noise.rounded(noise.uniform(0.003, 0.015)),
                noise.happens(0.3) ? 0.5 : 0);
    }

    boolean has(Link link, int step) {
        return step >= firstStep.getOrDefault(link, Integer.MAX_VALUE);
    }

    /** Whether anything may tell the map where the site lies in the world. */
    boolean knowsWorld() {
        return starts.get(0) == Start.GUESSED
                || starts.contains(Start.SURVEYED)
                || firstStep.containsKey(Link.GPS)
                || firstStep.containsKey(Link.SURVEYS);
    }
}
