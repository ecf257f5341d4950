package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Robot "r" drives laps of 60 poses past six tags, and reports what its sensors make of them. */
final class Hall {
    static final int LAP = 60;

    private static final Covariance SIGHTING = Covariance.ofSigmas(0.03, 0.03, 0.02);
    private static final double RADIUS = LAP / (2 * Math.PI);

    final Scene scene;
    final List<Event> events;

    /** Where the tags really are. A test moves them between laps. */
    final Map<String, Pose2> tags = new TreeMap<>();

    /** The name under which a tag is reported. */
    UnaryOperator<String> naming = name -> name;

    private final Random random;

    Hall(long seed) {
        scene = new Scene(seed);
        events = scene.events;
        random = new Random(-seed);
        for (int i = 0; i < 6; i++) {
            tags.put("t" + i, new Pose2(0, RADIUS, Math.PI / 3 * i).compose(new Pose2(0, -RADIUS - 2, 0)));
        }
    }

    void move(String tag, double x, double y) {
        tags.compute(tag, (name, at) -> new Pose2(at.x() + x, at.y() + y, at.theta()));
    }

    void drive(int poses) {
        for (int i = 0; i < poses; i++) {
            step();
            tags.forEach((name, at) -> {
                Pose2 seen = here().between(at);
                if (Math.hypot(seen.x(), seen.y()) < 5) {
                    Pose2 noise = new Pose2(
                            0.03 * random.nextGaussian(), 0.03 * random.nextGaussian(), 0.02 * random.nextGaussian());
                    events.add(
                            new Event.OffsetSighting("r", newest(), naming.apply(name), seen.compose(noise), SIGHTING));
                }
            });
        }
    }

    /** With a fix of σ = 0.1 m at each pose in place of the tags, as the receiver spoils it. */
    void driveByFixes(int poses, UnaryOperator<Pose2> receiver) {
        for (int i = 0; i < poses; i++) {
            step();
            Pose2 fix = receiver.apply(
                    here().compose(new Pose2(0.1 * random.nextGaussian(), 0.1 * random.nextGaussian(), 0)));
            events.add(Event.Prior.ofPosition("r", newest(), fix.x(), fix.y(), 0.1));
        }
    }

    /** Makes the step out of a pose read too long. */
    void spinWheels(int from, double metres) {
        events.replaceAll(event -> event instanceof Event.Odometry step && step.from() == from
                ? new Event.Odometry(
                        "r",
                        from,
                        from + 1,
                        new Pose2(
                                step.motion().x() + metres,
                                step.motion().y(),
                                step.motion().theta()),
                        Scene.NOISE)
                : event);
    }

    /** The events since the last call. */
    List<Event> news() {
        List<Event> news = List.copyOf(events);
        events.clear();
        return news;
    }

    private void step() {
        scene.driveTo(here().compose(new Pose2(1, 0, 2 * Math.PI / LAP)));
    }

    private int newest() {
        return scene.truth.size() - 1;
    }

    private Pose2 here() {
        return scene.truth.get(newest());
    }
}
