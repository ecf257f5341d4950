package dev.homeward.simulator.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.MapEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteTest {
    private static final long SEED = 5;

    /** Errors in units of the stated σ, by kind of reading. */
    private final Map<String, List<Double>> errors = new HashMap<>();

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 400})
    void viewsAreKeptOnTheFirstRoundAndAllHomingNamesThem(int robots) {
        Set<PoseId> kept = new HashSet<>();
        for (Step step : steps(robots, 2L * Site.ROUTE.length(), SEED)) {
            of(Event.Keep.class, step).forEach(keep -> kept.add(keep.id()));
            List<PoseId> homedTo =
                    of(Event.Homing.class, step).map(Event.Homing::to).toList();
            assertThat(kept.containsAll(homedTo)).isTrue();
            assertThat(homedTo.size() == 1 || step.pose().id() < Site.ROUTE.length())
                    .isTrue();
        }

        assertThat(kept).hasSize(116).allMatch(view -> view.id() < Site.ROUTE.length());
    }

    @Test
    void onlyTheFirstRobotKnowsWhereItStarts() {
        List<Step> starts = steps(3, 1, SEED);

        assertThat(starts.stream().flatMap(step -> of(Event.Pose.class, step)))
                .map(Event.Pose::fixed)
                .containsExactly(true, false, false);
        assertThat(starts).map(step -> step.truth().equals(step.deadReckoned())).containsExactly(true, false, false);
    }

    @Test
    void theSeedAloneDecidesTheEvents() {
        assertThat(steps(3, 200, 1)).isEqualTo(steps(3, 200, 1)).isNotEqualTo(steps(3, 200, 2));
    }

    @Test
    void everyReadingIsUnbiasedAndAsNoisyAsItStates() {
        Site site = new Site(new Noise(SEED).fork(-1));
        Map<PoseId, Pose2> truths = new HashMap<>();
        Set<String> sighted = new HashSet<>();
        for (Step step : steps(4, 10_000, SEED)) {
            truths.put(step.pose(), step.truth());
            Map<String, Pose2> seen = new HashMap<>();
            site.inSightOf(step.truth())
                    .forEach(fixture -> seen.put(fixture.name(), step.truth().between(fixture.truth())));
            of(Event.Odometry.class, step).forEach(event -> {
                Pose2 from = get(truths, new PoseId(event.robot(), event.from()));
                note("odometry", event.motion(), from.between(step.truth()), event.covariance());
            });
            of(Event.Prior.class, step).forEach(event -> note("prior", event.at(), step.truth(), event.covariance()));
            of(Event.OffsetSighting.class, step).forEach(event -> {
                sighted.add(event.landmark());
                note("offset", event.offset(), get(seen, event.landmark()), event.covariance());
            });
            of(Event.Sighting.class, step).forEach(event -> {
                sighted.add(event.landmark());
                Pose2 truth = get(seen, event.landmark());
                note("bearing", event.bearing(), Math.atan2(truth.y(), truth.x()));
                note("distance", event.distance(), Math.hypot(truth.x(), truth.y()));
            });
            of(Event.Homing.class, step).forEach(event -> {
                Pose2 truth = step.truth().between(get(truths, event.to()));
                note("home", event.bearing(), Math.atan2(truth.y(), truth.x()));
                note("compass", event.compass(), truth.theta());
            });
        }

        assertThat(sighted).hasSize(31);
        assertThat(errors).hasSize(12).allSatisfy((kind, values) -> {
            double slack = 4 / Math.sqrt(values.size());
            assertThat(values.stream().mapToDouble(e -> e).average().orElseThrow())
                    .as(kind)
                    .isCloseTo(0, within(slack));
            assertThat(values.stream().mapToDouble(e -> e * e).average().orElseThrow())
                    .as(kind)
                    .isCloseTo(1, within(Math.sqrt(2) * slack));
        });
    }

    private void note(String kind, Pose2 measured, Pose2 truth, Covariance stated) {
        note(kind + " x", new Reading(measured.x(), Math.sqrt(stated.xx())), truth.x());
        note(kind + " y", new Reading(measured.y(), Math.sqrt(stated.yy())), truth.y());
        if (stated.tt() < Marginal.UNKNOWN) {
            note(kind + " theta", new Reading(measured.theta(), Math.sqrt(stated.tt())), truth.theta());
        }
    }

    /** Wrapping does no harm to errors in metres, which are all far below π. */
    private void note(String kind, @Nullable Reading reading, double truth) {
        if (reading != null) {
            errors.computeIfAbsent(kind, key -> new ArrayList<>())
                    .add(Pose2.wrap(reading.value() - truth) / reading.sigma());
        }
    }

    private static <K> Pose2 get(Map<K, Pose2> poses, K key) {
        return Objects.requireNonNull(poses.get(key));
    }

    private static <E extends Event> Stream<E> of(Class<E> type, Step step) {
        return step.events().stream()
                .map(MapEvent::event)
                .filter(type::isInstance)
                .map(type::cast);
    }

    private static List<Step> steps(int robots, long poses, long seed) {
        Simulation simulation = Scenarios.site(robots, poses, 0, seed);
        List<Step> steps = new ArrayList<>();
        for (Step step = simulation.next(); step != null; step = simulation.next()) {
            steps.add(step);
        }
        return steps;
    }
}
