package dev.homeward.app.internal.replay;

import dev.homeward.app.internal.cli.Words;
import dev.homeward.ingest.internal.tables.Truth;
import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.publisher.internal.files.Summary.Count;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.Refusal;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes what a replay yields to the totals, the user and the output folder. */
final class Results implements Replay.Listener, Closeable {
    private final Summary summary = new Summary();
    private final Set<String> outOfStep = new HashSet<>();
    private final Notices notices;
    private final @Nullable OutputFolder folder;

    private final @Nullable Archive archive;

    Results(Notices notices, @Nullable OutputFolder folder, boolean hasTruth) {
        this.notices = notices;
        this.folder = folder;

        archive = folder != null || hasTruth ? new Archive() : null;
    }

    Summary summary() {
        return summary;
    }

    @Override
    public void batch(BatchReport report, long nanos) throws IOException {
        Update update = report.update();
        summary.add(report, nanos);
        for (Refusal refusal : report.refusals()) {
            refused(refusal);
        }
        for (Gap gap : report.gaps()) {
            notices.warn("gaps", "gap in map '" + update.map() + "': " + gap.describe());
        }
        if (update.status() == Update.Status.DIVERGED) {
            notices.warn("divergences", "batch " + update.seq() + " of map '" + update.map() + "' diverged");
        }
        if (archive != null) {
            archive.add(report);
        }
        if (folder != null) {
            folder.update(report.full());
        }
    }

    @Override
    public void refused(Refusal refusal) throws IOException {
        summary.add(Count.REJECTED, 1);
        notices.warn(
                "rejections of the kind " + refusal.reason().label(),
                "line " + refusal.source().position() + " rejected: " + refusal.message());
        if (folder != null) {
            folder.rejected(refusal);
        }
    }

    @Override
    public void discounted(String map, List<Link> links) throws IOException {
        summary.add(Count.DISCOUNTED, links.size());
        if (folder != null && archive != null) {
            folder.discounted(map, links);
            for (Link link : links) {
                archive.addDiscounted(map, link);
            }
        }
    }

    @Override
    public void outOfStep(String map, long recorded, long replayed) {
        if (outOfStep.add(map)) {
            notices.warn(
                    "incomplete maps",
                    "the recording lacks part of map '" + map + "' (its batch " + recorded + " is batch " + replayed
                            + " here), so the updates will differ from those published");
        }
    }

    /** Completes the output folder. Returns the error against the truth, if there is one to compare with. */
    @Nullable
    TruthError finish(boolean streaming, @Nullable Truth truth) throws IOException {
        if (archive == null) {
            return null;
        }
        TruthError error = truth == null ? null : TruthError.of(archive, truth);
        if (truth != null && error != null && error.poses() < truth.size()) {
            notices.warn("--truth has " + Words.count(truth.size(), "pose") + ", and this run only "
                    + Words.count(error.poses(), "pose") + " with the same map, robot and id");
        }
        if (folder != null) {
            folder.finish(archive, summary, json -> {
                if (error != null) {
                    error.writeTo(json, streaming);
                }
            });
        }
        return error;
    }

    @Override
    public void close() throws IOException {
        try (archive) {
            if (folder != null) {
                folder.close();
            }
        }
    }
}
