package dev.homeward.simulator.internal;

import static dev.homeward.solver.SteadyError.ANTENNA_X;
import static dev.homeward.solver.SteadyError.ANTENNA_Y;
import static dev.homeward.solver.SteadyError.DELAY;
import static dev.homeward.solver.SteadyError.DISTANCE_SCALE;
import static dev.homeward.solver.SteadyError.HEADING_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_OFFSET;
import static dev.homeward.solver.SteadyError.RANGE_SCALE;
import static dev.homeward.solver.SteadyError.SENSOR_THETA;
import static dev.homeward.solver.SteadyError.SENSOR_X;
import static dev.homeward.solver.SteadyError.SENSOR_Y;
import static dev.homeward.solver.SteadyError.TURN_DRIFT;
import static dev.homeward.solver.SteadyError.TURN_SCALE;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Geometry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns the events of well calibrated robots into those of robots with steady errors. Each reading keeps its noise. */
public final class Misreading {
    private final Map<PoseId, Pose2> poses;
    private final Map<String, Pose2> landmarks;
    private final Function<PoseId, Map<SteadyError, Double>> errors;
    private final Map<PoseId, Double> times = new HashMap<>();

    /** A robot's poses have ids that rise by 1. {@code errors} are those that it has at a pose. */
    public Misreading(
            Map<PoseId, Pose2> poses, Map<String, Pose2> landmarks, Function<PoseId, Map<SteadyError, Double>> errors) {
        this.poses = poses;
        this.landmarks = landmarks;
        this.errors = errors;
    }

    public List<Event> of(List<Event> events) {
        for (Event event : events) {
            if (event instanceof Event.Odometry step) {
                step.time().ifPresent(time -> times.put(new PoseId(step.robot(), step.to()), time));
            }
        }
        return events.stream().map(this::of).toList();
    }

    private Event of(Event event) {
        if (event instanceof Event.Odometry step) {
            return odometry(step);
        }
        if (event instanceof Event.Prior prior) {
            return prior(prior);
        }
        if (event instanceof Event.Closure link) {
            return new Event.Closure(
                    link.from(),
                    link.to(),
                    shifted(
                            link.motion(),
                            truth(link.from()).between(truth(link.to())),
                            sensor(link.from()).between(sensor(link.to()))),
                    link.covariance(),
                    link.repeat(),
                    link.time());
        }
        if (event instanceof Event.Homing link) {
            Pose2 was = truth(link.from()).between(truth(link.to()));
            Pose2 is = sensor(link.from()).between(sensor(link.to()));
            return new Event.Homing(
                    link.from(),
                    link.to(),
                    bearing(link.bearing(), was, is),
                    plus(link.compass(), Pose2.wrap(is.theta() - was.theta())),
                    distance(link.distance(), was, is),
                    link.time());
        }
        if (event instanceof Event.Sighting link) {
            Pose2 was = truth(link.from()).between(landmark(link.landmark()));
            Pose2 is = seen(link.from(), link.landmark());
            return new Event.Sighting(
                    link.from(),
                    link.landmark(),
                    bearing(link.bearing(), was, is),
                    distance(link.distance(), was, is),
                    link.repeat(),
                    link.time());
        }
        if (event instanceof Event.OffsetSighting link) {
            return new Event.OffsetSighting(
                    link.from(),
                    link.landmark(),
                    shifted(
                            link.offset(),
                            truth(link.from()).between(landmark(link.landmark())),
                            seen(link.from(), link.landmark())),
                    link.covariance(),
                    link.repeat(),
                    link.time());
        }
        return event;
    }

    private Event odometry(Event.Odometry step) {
        PoseId to = new PoseId(step.robot(), step.to());
        Pose2 was = truth(new PoseId(step.robot(), step.from())).between(truth(to));
        double scale = value(to, DISTANCE_SCALE);
        Pose2 is = new Pose2(
                scale * was.x(),
                scale * was.y(),
                value(to, TURN_SCALE) * was.theta() + value(to, TURN_DRIFT) * Geometry.length(was));
        return new Event.Odometry(
                step.robot(),
                step.from(),
                step.to(),
                shifted(step.motion(), was, is),
                step.covariance(),
                step.distanceSigma(),
                step.time());
    }

    private Event prior(Event.Prior prior) {
        PoseId id = prior.id();
        Pose2 is = earlier(id, value(id, DELAY))
                .compose(new Pose2(value(id, ANTENNA_X), value(id, ANTENNA_Y), value(id, HEADING_OFFSET)));
        return new Event.Prior(
                id, shifted(prior.at(), truth(id), is), prior.covariance(), prior.repeat(), prior.time());
    }

    /** The robot drives straight and steadily from one pose to the next, and before the first that has a time as it does after it. */
    private Pose2 earlier(PoseId id, double seconds) {
        PoseId before = new PoseId(id.robot(), id.id() - 1);
        PoseId other = times.containsKey(before) ? before : new PoseId(id.robot(), id.id() + 1);
        double share = seconds / (times.getOrDefault(id, Double.NaN) - times.getOrDefault(other, Double.NaN));
        if (Double.isNaN(share)) {
            return truth(id);
        }
        Pose2 step = truth(id).between(truth(other));
        return share > 1 && times.containsKey(new PoseId(id.robot(), id.id() - 2))
                ? earlier(before, seconds - seconds / share)
                : truth(id).compose(new Pose2(share * step.x(), share * step.y(), share * step.theta()));
    }

    private Pose2 seen(PoseId from, String landmark) {
        Pose2 seen = sensor(from).between(landmark(landmark));
        double factor = value(from, RANGE_SCALE) + value(from, RANGE_OFFSET) / Geometry.length(seen);
        return new Pose2(factor * seen.x(), factor * seen.y(), seen.theta());
    }

    private Pose2 sensor(PoseId id) {
        return truth(id).compose(new Pose2(value(id, SENSOR_X), value(id, SENSOR_Y), value(id, SENSOR_THETA)));
    }

    private double value(PoseId id, SteadyError error) {
        return errors.apply(id).getOrDefault(error, error.nominal());
    }

    private Pose2 truth(PoseId id) {
        return Objects.requireNonNull(poses.get(id));
    }

    private Pose2 landmark(String name) {
        return Objects.requireNonNull(landmarks.get(name));
    }

    private static Pose2 shifted(Pose2 read, Pose2 was, Pose2 is) {
        return new Pose2(
                read.x() + (is.x() - was.x()),
                read.y() + (is.y() - was.y()),
                Pose2.wrap(read.theta() + is.theta() - was.theta()));
    }

    private static @Nullable Reading bearing(@Nullable Reading read, Pose2 was, Pose2 is) {
        return plus(read, Pose2.wrap(StrictMath.atan2(is.y(), is.x()) - StrictMath.atan2(was.y(), was.x())));
    }

    private static @Nullable Reading distance(@Nullable Reading read, Pose2 was, Pose2 is) {
        return read == null
                ? null
                : new Reading(Math.max(0, read.value() + Geometry.length(is) - Geometry.length(was)), read.sigma());
    }

    private static @Nullable Reading plus(@Nullable Reading angle, double change) {
        return angle == null ? null : new Reading(Pose2.wrap(angle.value() + change), angle.sigma());
    }
}
