package dev.homeward.bench.internal.sites;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.simulator.internal.SitePlan;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A quick share of the random sites. `bench/run random` takes thousands, and lists the few that break an invariant. */
class SiteStudyTest {
    static LongStream seeds() {
        return LongStream.rangeClosed(1022, 1045);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aRandomSiteKeepsEveryInvariant(long seed) {
        SiteCase site = SiteCase.draw(seed);

        assertThat(SiteStudy.breaches(site)).as("%s", site).isEmpty();
    }

    @Test
    void aSeedAlwaysDrawsTheSameSite() {
        assertThat(SiteCase.draw(7).events())
                .isEqualTo(SiteCase.draw(7).events())
                .isNotEqualTo(SiteCase.draw(8).events());
    }

    @Test
    void aWrongMeasurementBreaksAnInvariantAndIsAllThatShrinkingLeaves() {
        SiteCase site = LongStream.iterate(1, seed -> seed + 1)
                .mapToObj(SiteCase::draw)
                .filter(each -> each.site().plan().starts().equals(List.of(SitePlan.Start.SURVEYED))
                        && !each.options().robust())
                .findFirst()
                .orElseThrow();
        List<Event> events = new ArrayList<>(site.events().subList(0, 80));
        Event wrong = new Event.Closure("r0", 1, 3, new Pose2(-9, 9, 0), Covariance.ofSigmas(0.001, 0.001, 0.001));
        events.add(40, wrong);
        Predicate<List<Event>> fails = some -> new Invariants(site.with(some))
                .check(Invariants.Invariant.TRUTH)
                .isPresent();
        assertThat(fails).accepts(events);

        List<Event> small = Shrinker.shrink(events, fails, 200);

        assertThat(fails).accepts(small);
        assertThat(small).endsWith(wrong);
        assertThat(small.subList(0, small.size() - 1))
                .allMatch(event ->
                        event instanceof Event.Odometry || event instanceof Event.Pose || event instanceof Event.Keep);
    }
}
