package dev.homeward.simulator.internal;

import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import java.util.ArrayList;
import java.util.List;

/**
 * A {@link RandomSite} with one or two faults.
 *
 * @param declared the same events as someone would send them who knew of the faults
 * @param alone for each fault, the events with only the other one declared
 */
public record FaultySite(
        RandomSite site, List<Event> events, List<Event> declared, List<Fault> faults, List<List<Event>> alone) {
    private static final double SHARE_WITH_TWO = 0.3;

    public enum Cause {
        MOVED(Finding.Kind.LANDMARK_MOVED),
        SHELF(Finding.Kind.LANDMARK_MOVED),
        TWINS(Finding.Kind.LANDMARK_TWINS),
        SURVEY(Finding.Kind.SURVEY_WRONG),
        OFFSET_FIXES(Finding.Kind.FIXES_WRONG),
        FROZEN_FIXES(Finding.Kind.FIXES_WRONG),
        WILD_FIXES(Finding.Kind.FIXES_WRONG),
        SLIP(Finding.Kind.SLIP),
        LINKS(Finding.Kind.LINKS_WRONG);

        public final Finding.Kind kind;

        Cause(Finding.Kind kind) {
            this.kind = kind;
        }
    }

    /** {@code names} are the landmarks that it concerns, or the robot. */
    public record Fault(Cause type, List<String> names, String detail) {}

    /** A site that has nothing to go wrong, or too little of it, stays without a fault. */
    public static FaultySite draw(long seed) {
        RandomSite site = RandomSite.draw(seed);
        Noise noise = new Noise(seed).fork(1);
        Mischief mischief = new Mischief(site, noise);
        int wanted = noise.happens(SHARE_WITH_TWO) ? 2 : 1;
        List<Cause> types = new ArrayList<>(List.of(Cause.values()));
        List<Fault> faults = new ArrayList<>();
        while (faults.size() < wanted && !types.isEmpty()) {
            mischief.add(types.remove(noise.between(0, types.size() - 1))).ifPresent(faults::add);
        }
        return new FaultySite(
                site,
                mischief.events(fault -> true),
                mischief.events(fault -> false),
                faults,
                faults.stream().map(own -> mischief.events(own::equals)).toList());
    }
}
