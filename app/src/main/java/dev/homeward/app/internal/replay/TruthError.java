package dev.homeward.app.internal.replay;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.ingest.internal.tables.Truth;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.ArchivedPose;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.solver.Pose2;
import java.io.IOException;

/** The root mean square distance in metres from the true positions, without alignment, over the poses that have one. */
record TruthError(long poses, double odometry, double live, double corrected, double worstCorrected) {
    static TruthError of(Archive archive, Truth truth) {
        long poses = 0;
        double odometry = 0;
        double live = 0;
        double corrected = 0;
        double worst = 0;
        for (ArchivedMap map : archive.maps()) {
            for (Track track : map.tracks()) {
                for (ArchivedPose pose : track.byAge()) {
                    Pose2 place = truth.find(map.name(), track.robot(), pose.id());
                    if (place != null) {
                        poses++;
                        odometry += squaredDistance(pose.deadReckoned(), place);
                        live += squaredDistance(pose.live(), place);
                        corrected += squaredDistance(pose.latest(), place);
                        worst = Math.max(worst, squaredDistance(pose.latest(), place));
                    }
                }
            }
        }
        return new TruthError(
                poses,
                Math.sqrt(odometry / poses),
                Math.sqrt(live / poses),
                Math.sqrt(corrected / poses),
                Math.sqrt(worst));
    }

    void writeTo(JsonGenerator json, boolean streaming) throws IOException {
        json.writeObjectFieldStart("truth");
        json.writeNumberField("poses", poses);
        if (poses > 0) {
            json.writeNumberField("odometry_rms", odometry);
            if (streaming) {
                json.writeNumberField("live_rms", live);
            }
            json.writeNumberField("final_rms", corrected);
            json.writeNumberField("final_max", worstCorrected);
        }
        json.writeEndObject();
    }

    private static double squaredDistance(Pose2 a, Pose2 b) {
        return (a.x() - b.x()) * (a.x() - b.x()) + (a.y() - b.y()) * (a.y() - b.y());
    }
}
