package dev.homeward.publisher.internal.state;

import dev.homeward.solver.Finding;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.Marginal;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.RobotCalibration;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.FrameNews;
import dev.homeward.solver.internal.Pace;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One batch, saved as its inputs: the estimator is deterministic, so solving them again gives the same map.
 *
 * @param fingerprint of the update that was published, to notice when another version solves the batch differently
 */
public record JournalEntry(long fingerprint, Pace pace, List<Envelope> inputs) {
    private static final int INPUT_HEADER_BYTES = Integer.BYTES + Long.BYTES + Integer.BYTES;
    /** In place of the count of inputs: a limited pace comes first. Only snapshots from version 2 on are followed by one. */
    private static final int PACED = -1;

    private static final long ODD_MULTIPLIER = 0x9E3779B97F4A7C15L;

    /** A hash of everything in an update that a consumer keeps. What an update lacks adds nothing to it. */
    public static long fingerprintOf(BatchReport report) {
        long hash = fingerprintOf(report.full(), report.frames(), report.findings());
        for (RobotCalibration calibration : report.calibrations().due()) {
            hash = mix(hash, calibration.robot().hashCode());
            for (double value : calibration.values().values()) {
                hash = mix(hash, Double.doubleToLongBits(value));
            }
        }
        return hash;
    }

    public static long fingerprintOf(FullUpdate full, FrameNews frames, FindingNews findings) {
        Update update = full.update();
        long hash = mix(update.seq(), update.events());
        for (PoseEstimate pose : update.poses()) {
            hash = mix(hash, pose.robot().hashCode());
            hash = mix(hash, pose.id());
            hash = mixNumbers(hash, pose.x(), pose.y(), pose.theta());
            PoseId id = new PoseId(pose.robot(), pose.id());
            hash = mixCovariance(hash, full.covariances().get(id));
            hash = full.retired().contains(id)
                    ? mix(hash, 1L + frames.ofRetired().getOrDefault(id, 0))
                    : hash;
        }
        for (LandmarkEstimate landmark : full.landmarks()) {
            hash = mix(hash, landmark.landmark().hashCode());
            hash = mixNumbers(hash, landmark.x(), landmark.y(), landmark.theta().orElse(Double.NaN));
            hash = mixCovariance(hash, landmark.covariance().orElse(null));
        }
        for (String robot : full.untiedRobots()) {
            hash = mix(hash, robot.hashCode());
        }
        for (Map.Entry<Integer, Pose2> frame : frames.moved().entrySet()) {
            Pose2 motion = frame.getValue();
            hash = mixNumbers(mix(hash, frame.getKey()), motion.x(), motion.y(), motion.theta());
        }
        if (findings.due()) {
            hash = mix(hash, findings.present().size());
            // Not the message, whose wording may change between releases that solve alike.
            for (Finding finding : findings.present()) {
                hash = mix(mix(hash, finding.kind().label().hashCode()), finding.mended() ? 1 : 0);
                hash = mix(
                        mix(hash, finding.robot().hashCode()),
                        finding.landmark().hashCode());
                hash = mix(mix(hash, finding.first().orElse(-1)), finding.last().orElse(-1));
            }
        }
        return hash;
    }

    private static long mixCovariance(long hash, @Nullable Marginal c) {
        return c == null ? hash : mixNumbers(mixNumbers(hash, c.xx(), c.xy(), c.xt()), c.yy(), c.yt(), c.tt());
    }

    private static long mixNumbers(long hash, double a, double b, double c) {
        return mix(mix(mix(hash, Double.doubleToLongBits(a)), Double.doubleToLongBits(b)), Double.doubleToLongBits(c));
    }

    private static long mix(long hash, long value) {
        return Long.rotateLeft(hash * ODD_MULTIPLIER, 31) ^ value;
    }

    int size() {
        int size = Long.BYTES + Integer.BYTES + (pace.isLimited() ? 2 * Integer.BYTES + paceBytes().length : 0);
        for (Envelope input : inputs) {
            size += INPUT_HEADER_BYTES + input.bytes().length;
        }
        return size;
    }

    byte[] toBytes() {
        ByteBuffer out = ByteBuffer.allocate(size()).putLong(fingerprint);
        if (pace.isLimited()) {
            out.putInt(PACED).putInt(paceBytes().length).put(paceBytes());
        }
        out.putInt(inputs.size());
        for (Envelope input : inputs) {
            out.putInt(input.partition()).putLong(input.position());
            out.putInt(input.bytes().length).put(input.bytes());
        }
        return out.array();
    }

    private byte[] paceBytes() {
        return pace.toText().getBytes(StandardCharsets.UTF_8);
    }

    static JournalEntry read(ByteBuffer in) {
        long fingerprint = in.getLong();
        Pace pace = Pace.UNLIMITED;
        if (in.mark().getInt() == PACED) {
            pace = Pace.parse(new String(StateFormat.bytes(in), StandardCharsets.UTF_8));
        } else {
            in.reset();
        }
        List<Envelope> inputs = new ArrayList<>();
        for (int left = StateFormat.count(in, INPUT_HEADER_BYTES); left > 0; left--) {
            inputs.add(new Envelope(in.getInt(), in.getLong(), StateFormat.bytes(in)));
        }
        return new JournalEntry(fingerprint, pace, inputs);
    }
}
