package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.SteadyError;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An event's fields as 64-bit words: for saved state, and for the digest that tells duplicates. Saved state holds
 * digests too, so the words of an event that is valid today never change. An absent number is NaN.
 */
public final class EventWords {
    private EventWords() {}

    public record Writer(LongConsumer out) {
        Writer word(long value) {
            out.accept(value);
            return this;
        }

        /** Adding 0 turns −0 into 0. */
        Writer number(double value) {
            return word(Double.doubleToLongBits(value + 0.0));
        }

        Writer optional(OptionalDouble value) {
            return number(value.orElse(Double.NaN));
        }

        Writer text(String text) {
            word(text.length());
            for (int i = 0; i < text.length(); i++) {
                word(text.charAt(i));
            }
            return this;
        }

        Writer id(PoseId id) {
            return text(id.robot()).word(id.id());
        }

        Writer pose(Pose2 pose) {
            return number(pose.x()).number(pose.y()).number(pose.theta());
        }

        Writer covariance(Covariance c) {
            return number(c.xx())
                    .number(c.xy())
                    .number(c.xt())
                    .number(c.yy())
                    .number(c.yt())
                    .number(c.tt());
        }

        public Writer steadyErrors(Map<SteadyError, Double> values) {
            word(values.size());
            values.forEach((error, value) -> text(error.name()).number(value));
            return this;
        }

        Writer reading(@Nullable Reading reading) {
            return reading == null
                    ? number(Double.NaN)
                    : number(reading.value()).number(reading.sigma());
        }
    }

    public record Reader(ByteBuffer in) {
        long word() {
            return in.getLong();
        }

        int count() {
            return Math.toIntExact(word());
        }

        double number() {
            return in.getDouble();
        }

        OptionalDouble optional() {
            double value = number();
            return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
        }

        String text() {
            StringBuilder text = new StringBuilder();
            for (long left = word(); left > 0; left--) {
                text.append((char) word());
            }
            return text.toString();
        }

        PoseId id() {
            return new PoseId(text(), word());
        }

        Pose2 pose() {
            return new Pose2(number(), number(), number());
        }

        Covariance covariance() {
            return new Covariance(number(), number(), number(), number(), number(), number());
        }

        public Map<SteadyError, Double> steadyErrors() {
            Map<SteadyError, Double> values = new EnumMap<>(SteadyError.class);
            for (int left = count(); left > 0; left--) {
                values.put(SteadyError.valueOf(text()), number());
            }
            return values;
        }

        @Nullable
        Reading reading() {
            double value = number();
            return Double.isNaN(value) ? null : new Reading(value, number());
        }
    }
}
