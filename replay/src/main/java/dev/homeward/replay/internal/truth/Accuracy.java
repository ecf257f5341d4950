package dev.homeward.replay.internal.truth;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.ingest.internal.tables.Truth;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.archive.Trajectory;
import dev.homeward.publisher.internal.archive.TrueTracks;
import dev.homeward.replay.internal.Words;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How far a run's odometry, its poses as first published, and its final poses are from the truth. */
public final class Accuracy implements TrueTracks {
    private final TruePoses truth;
    private final boolean aligned;
    private final Score odometry;
    private final @Nullable Score live;
    private final Score corrected;
    private final long posesOfRun;

    public Accuracy(Archive run, boolean streaming, Truth table, String file, boolean aligned) throws IOException {
        this.aligned = aligned;
        truth = TruePoses.of(table, file, run);
        odometry = score(Estimate.of(run, ArchivedPose::deadReckoned));
        live = streaming ? score(Estimate.of(run, ArchivedPose::live)) : null;
        corrected = score(Estimate.of(run, ArchivedPose::latest));
        posesOfRun = run.maps().stream()
                .flatMap(map -> map.tracks().stream())
                .filter(track -> truth.appliesTo(track.robot()))
                .mapToLong(Track::size)
                .sum();
    }

    /** Holds another estimate against the same truth, in the same way. */
    public Score score(Estimate estimate) throws IOException {
        return new Score(estimate, truth, aligned);
    }

    public boolean isAligned() {
        return aligned;
    }

    public Score odometry() {
        return odometry;
    }

    public @Nullable Score live() {
        return live;
    }

    public Score corrected() {
        return corrected;
    }

    /** Says so if the errors rest on fewer poses than one would think. */
    public Optional<String> shortfall() {
        long matched = corrected.total().poses();
        if (truth.truth().isByTime()) {
            return matched == posesOfRun
                    ? Optional.empty()
                    : Optional.of(
                            "--truth has a place for only " + matched + " of the run's "
                                    + Words.count(posesOfRun, "pose")
                                    + ": the others have no row within 0.01 s, and lie between no two that are up to 0.25 s apart");
        }
        return matched >= truth.truth().size()
                ? Optional.empty()
                : Optional.of("--truth has " + Words.count(truth.truth().size(), "pose") + ", and this run only "
                        + Words.count(matched, "pose") + " with the same map, robot and id");
    }

    @Override
    public @Nullable Pose2 of(Trajectory track, int index) {
        return truth.of(track, index);
    }

    @Override
    public Pose2 intoMap(String map) {
        return corrected.alignment(map).between(Pose2.ORIGIN);
    }

    public void writeTo(JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("truth");
        write(json, Score::total);
        if (corrected.total().poses() > 0) {
            json.writeBooleanField("aligned", aligned);
            json.writeArrayFieldStart("robots");
            for (Score.Robot robot : corrected.robots().keySet()) {
                json.writeStartObject();
                json.writeStringField("map", robot.map());
                json.writeStringField("robot", robot.name());
                write(json, score -> Objects.requireNonNull(score.robots().get(robot)));
                json.writeEndObject();
            }
            json.writeEndArray();
        }
        json.writeEndObject();
    }

    private void write(JsonGenerator json, Function<Score, Errors> part) throws IOException {
        Errors last = part.apply(corrected);
        json.writeNumberField("poses", last.poses());
        writeIfKnown(json, "odometry_rms", part.apply(odometry).rms());
        writeIfKnown(
                json, "live_rms", live == null ? Double.NaN : part.apply(live).rms());
        writeIfKnown(json, "final_rms", last.rms());
        writeIfKnown(json, "final_max", last.poses() == 0 ? Double.NaN : last.worst());
        writeIfKnown(json, "heading_rms", last.headingRms());
        writeIfKnown(json, "per_metre_rms", last.perMetreRms());
    }

    private static void writeIfKnown(JsonGenerator json, String field, double value) throws IOException {
        if (!Double.isNaN(value)) {
            json.writeNumberField(field, value);
        }
    }
}
