package dev.homeward.bench.internal.sites;

import dev.homeward.solver.Event;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.EventOutline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes events away from a site for as long as it still breaks an invariant. Any share of a faultless input is faultless too. */
final class Shrinker {
    private final Predicate<List<Event>> fails;
    private int trialsLeft;
    private List<Event> events;

    private Shrinker(List<Event> events, Predicate<List<Event>> fails, int mostTrials) {
        this.events = events;
        this.fails = fails;
        trialsLeft = mostTrials;
    }

    /** Cuts the end first, then whole robots and landmarks, and then ever shorter runs of links. */
    static List<Event> shrink(List<Event> events, Predicate<List<Event>> fails, int mostTrials) {
        Shrinker shrinker = new Shrinker(events, fails, mostTrials);
        for (int before = Integer.MAX_VALUE; shrinker.events.size() < before; ) {
            before = shrinker.events.size();
            shrinker.cutEnd();
            shrinker.dropNames();
            shrinker.dropLinks();
        }
        return shrinker.events;
    }

    private void cutEnd() {
        for (int cut = events.size() / 2; cut > 0; ) {
            boolean taken = cut < events.size() && adopt(events.subList(0, events.size() - cut));
            cut = taken ? cut : cut / 2;
        }
    }

    /** The first robot stays, as it chooses the map's frame. */
    private void dropNames() {
        List<String> names = events.stream().flatMap(Shrinker::names).distinct().toList();
        String first = events.stream().flatMap(Shrinker::robots).findFirst().orElse("");
        for (String name : names) {
            if (!name.equals(first)) {
                adopt(events.stream()
                        .filter(event -> names(event).noneMatch(name::equals))
                        .toList());
            }
        }
    }

    private void dropLinks() {
        for (int length = events.size(); length > 0; length /= 2) {
            for (int start = 0; start < events.size(); start += length) {
                List<Event> rest = new ArrayList<>(events);
                rest.subList(start, Math.min(start + length, rest.size())).removeIf(Shrinker::isLink);
                adopt(rest);
            }
        }
    }

    private boolean adopt(List<Event> fewer) {
        boolean taken = fewer.size() < events.size() && trialsLeft-- > 0 && fails.test(fewer);
        events = taken ? List.copyOf(fewer) : events;
        return taken;
    }

    private static boolean isLink(Event event) {
        return !(event instanceof Event.Odometry || event instanceof Event.Pose || event instanceof Event.Keep);
    }

    private static Stream<String> robots(Event event) {
        return event instanceof Event.Leave leave
                ? Stream.of(leave.robot())
                : EventOutline.of(event).poses().stream().map(PoseId::robot);
    }

    private static Stream<String> names(Event event) {
        return Stream.concat(robots(event), Stream.ofNullable(landmark(event)));
    }

    static @Nullable String landmark(Event event) {
        if (event instanceof Event.Sighting sighting) {
            return sighting.landmark();
        }
        if (event instanceof Event.OffsetSighting sighting) {
            return sighting.landmark();
        }
        return event instanceof Event.Survey survey ? survey.landmark() : null;
    }
}
