package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import java.nio.ByteBuffer;
import java.util.OptionalDouble;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An event as a sequence of 64-bit words: for saved state, and for the digest that tells duplicates. Saved state holds
 * digests too, so the words of an event that is valid today never change. An absent number is NaN.
 */
final class EventCodec {
    private static final int POSE = 1;
    private static final int ODOMETRY = 2;
    private static final int CLOSURE = 3;
    private static final int HOMING = 4;

    private final LongConsumer out;

    private EventCodec(LongConsumer out) {
        this.out = out;
    }

    /** Equal for events that are equal in every field; otherwise equal by a chance of 2⁻⁶⁴. */
    static long digest(Event event) {
        long[] hash = {0};
        write(event, word -> {
            // The finaliser of SplitMix64: each bit of a word changes half the bits of the hash.
            long mixed = (hash[0] ^ word) + 0x9E3779B97F4A7C15L;
            mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
            mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
            hash[0] = mixed ^ (mixed >>> 31);
        });
        return hash[0];
    }

    static void write(Event event, LongConsumer out) {
        EventCodec codec = new EventCodec(out);
        if (event instanceof Event.Pose pose) {
            codec.word(POSE)
                    .id(pose.id())
                    .pose(pose.at())
                    .word(pose.fixed() ? 1 : 0)
                    .optional(pose.time());
        } else if (event instanceof Event.Odometry odometry) {
            codec.word(ODOMETRY).text(odometry.robot()).word(odometry.from()).word(odometry.to());
            codec.pose(odometry.motion()).covariance(odometry.covariance());
            codec.optional(odometry.distanceSigma()).optional(odometry.time());
        } else if (event instanceof Event.Closure closure) {
            codec.word(CLOSURE).id(closure.from()).id(closure.to());
            codec.pose(closure.motion()).covariance(closure.covariance());
            codec.word(closure.repeat()).optional(closure.time());
        } else if (event instanceof Event.Homing homing) {
            codec.word(HOMING).id(homing.from()).id(homing.to());
            codec.reading(homing.bearing()).reading(homing.compass()).reading(homing.distance());
            codec.optional(homing.time());
        } else {
            throw new IllegalArgumentException("a map does not hold " + event);
        }
    }

    static Event read(ByteBuffer in) {
        int type = Math.toIntExact(in.getLong());
        return switch (type) {
            case POSE -> new Event.Pose(readId(in), readPose(in), in.getLong() != 0, readOptional(in));
            case ODOMETRY ->
                new Event.Odometry(
                        readText(in),
                        in.getLong(),
                        in.getLong(),
                        readPose(in),
                        readCovariance(in),
                        readOptional(in),
                        readOptional(in));
            case CLOSURE ->
                new Event.Closure(
                        readId(in),
                        readId(in),
                        readPose(in),
                        readCovariance(in),
                        Math.toIntExact(in.getLong()),
                        readOptional(in));
            case HOMING ->
                new Event.Homing(
                        readId(in), readId(in), readReading(in), readReading(in), readReading(in), readOptional(in));
            default -> throw new IllegalArgumentException("unknown event type " + type);
        };
    }

    private EventCodec word(long value) {
        out.accept(value);
        return this;
    }

    /** Adding 0 turns −0 into 0. */
    private EventCodec number(double value) {
        return word(Double.doubleToLongBits(value + 0.0));
    }

    private EventCodec optional(OptionalDouble value) {
        return number(value.orElse(Double.NaN));
    }

    private EventCodec text(String text) {
        word(text.length());
        for (int i = 0; i < text.length(); i++) {
            word(text.charAt(i));
        }
        return this;
    }

    private EventCodec id(PoseId id) {
        return text(id.robot()).word(id.id());
    }

    private EventCodec pose(Pose2 pose) {
        return number(pose.x()).number(pose.y()).number(pose.theta());
    }

    private EventCodec covariance(Covariance c) {
        return number(c.xx())
                .number(c.xy())
                .number(c.xt())
                .number(c.yy())
                .number(c.yt())
                .number(c.tt());
    }

    private EventCodec reading(@Nullable Reading reading) {
        return reading == null ? number(Double.NaN) : number(reading.value()).number(reading.sigma());
    }

    private static OptionalDouble readOptional(ByteBuffer in) {
        double value = in.getDouble();
        return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
    }

    private static String readText(ByteBuffer in) {
        StringBuilder text = new StringBuilder();
        for (long left = in.getLong(); left > 0; left--) {
            text.append((char) in.getLong());
        }
        return text.toString();
    }

    private static PoseId readId(ByteBuffer in) {
        return new PoseId(readText(in), in.getLong());
    }

    private static Pose2 readPose(ByteBuffer in) {
        return new Pose2(in.getDouble(), in.getDouble(), in.getDouble());
    }

    private static Covariance readCovariance(ByteBuffer in) {
        return new Covariance(
                in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble());
    }

    private static @Nullable Reading readReading(ByteBuffer in) {
        double value = in.getDouble();
        return Double.isNaN(value) ? null : new Reading(value, in.getDouble());
    }
}
