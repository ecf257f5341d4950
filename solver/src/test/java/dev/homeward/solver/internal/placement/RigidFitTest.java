package dev.homeward.solver.internal.placement;

import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.SightingFactor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RigidFitTest {
    private static Pose2 anywhere(Random random) {
        return new Pose2(random.nextDouble(-10, 10), random.nextDouble(-10, 10), random.nextDouble(-3, 3));
    }

    /** A range and a bearing from a pose of the part, which now lies elsewhere by the displacement. */
    private static Tether sighting(Pose2 from, Pose2 post, Pose2 displacement, boolean withBearing) {
        Pose2 seen = from.between(post);
        Event.Sighting event = new Event.Sighting(
                "r",
                0,
                "post",
                withBearing ? new Reading(Math.atan2(seen.y(), seen.x()), 0.01) : null,
                new Reading(Geometry.length(seen), 0.02));
        return new Tether(new SightingFactor(event).row().numbers(), 0, post, displacement.compose(from), true);
    }

    @Property(tries = 50, seed = "1")
    void itFindsThePartFromAnyStartThoughAThirdOfItsLinksAreWrong(@ForAll long seed) {
        Random random = new Random(seed);
        Pose2 displacement = anywhere(random);
        List<Tether> links = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            links.add(sighting(anywhere(random), anywhere(random), i % 3 == 0 ? anywhere(random) : displacement, true));
        }

        RigidFit.Result fit = new RigidFit(links, true, EstimatorOptions.defaults()).fit();

        assertThat(fit.isDecisive(3, true)).isTrue();
        assertThat(fit.best().agreeingLinks()).isEqualTo(8);
        assertThat(Geometry.length(fit.best().motion().apply(displacement))).isLessThan(0.02);
    }

    @Property(tries = 50, seed = "1")
    void rangesToOnePostDecideNothingHoweverManyTheyAre(@ForAll long seed) {
        Random random = new Random(seed);
        Pose2 post = anywhere(random);
        Pose2 displacement = anywhere(random);
        List<Tether> links = Stream.generate(() -> sighting(anywhere(random), post, displacement, false))
                .limit(random.nextInt(1, 100))
                .toList();

        assertThat(new RigidFit(links, true, EstimatorOptions.defaults()).fit().isDecisive(3, false))
                .isFalse();
    }
}
