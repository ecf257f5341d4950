package dev.homeward.replay.internal.run;

import dev.homeward.publisher.internal.archive.Archive;
import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.files.GeoJsonWriter;
import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.publisher.internal.files.Summary.Count;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.replay.internal.Words;
import dev.homeward.ros.internal.convert.Datum;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Finding;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Gap;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Refusal;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes what a replay yields to the totals, the user and the output folder. */
final class Results implements Replay.Listener {
    private static final int UNTIED_NAMED = 5;

    private final Summary summary;
    private final Notices notices;
    private final @Nullable ResultFiles folder;
    private final @Nullable Archive archive;
    private final SimilarNames names;
    private final Set<Optional<String>> inexact = new HashSet<>();

    /** As of each open map's last batch. */
    private final Map<String, List<String>> untied = new HashMap<>();

    private final Map<ArchivedMap, GeoJsonWriter.Globe> globes = new HashMap<>();
    private long untiedRobots;

    Results(Summary summary, Notices notices, @Nullable ResultFiles folder, @Nullable Archive archive) {
        this.summary = summary;
        this.notices = notices;
        this.folder = folder;
        this.archive = archive;
        names = new SimilarNames(warning -> notices.warn("similar names", warning));
    }

    @Override
    public void batch(BatchReport report, EstimatorOptions options, long nanos) throws IOException {
        Update update = report.update();
        summary.add(report, nanos);
        for (Refusal refusal : report.refusals()) {
            refused(EventJson.withInput(refusal, update.map()));
        }
        for (Gap gap : report.gaps()) {
            notices.warn("gaps", "gap in map '" + update.map() + "': " + gap.describe());
        }
        names.check(report);
        untied.put(update.map(), report.full().untiedRobots());
        if (update.status() == Update.Status.DIVERGED) {
            notices.warn("divergences", "batch " + update.seq() + " of map '" + update.map() + "' diverged");
        }
        if (archive != null) {
            archive.add(report);
        }
        if (folder != null) {
            folder.batch(report, options);
        }
        if (!report.finalDiscounts().isEmpty()) {
            discounted(update.map(), report.finalDiscounts());
        }
    }

    @Override
    public void started(MapDriver driver) throws IOException {
        if (folder != null) {
            folder.started(driver);
        }
    }

    @Override
    public void ended(String map, MapEngine engine) throws IOException {
        if (folder != null) {
            folder.ended(map, engine);
        }
        summary.add(Count.LANDMARKS, engine.stats().landmarks());
        if (engine.options().robust()) {
            List<Link> links =
                    engine.stats().discounted() == 0 ? List.of() : engine.view().links();
            discounted(map, links.stream().filter(Link::discounted).toList());
        }
        // Told only now, since a map may take one back.
        for (Finding finding : engine.findings()) {
            summary.add(finding);
            notices.warn(finding.mended() ? "mended findings" : "findings", "map '" + map + "': " + finding.message());
        }
        List<String> robots = untied.remove(map);
        if (robots != null && !robots.isEmpty()) {
            untiedRobots += robots.size();
            warnUntied(map, robots);
        }
        if (archive != null) {
            end(archive.newest(map), engine);
        }
    }

    private void end(ArchivedMap archived, MapEngine engine) throws IOException {
        if (!archived.landmarks().placed().isEmpty()) {
            archived.landmarks()
                    .dropWithdrawn(engine.view().landmarks().stream()
                            .map(landmark -> landmark.estimate().landmark())
                            .collect(Collectors.toSet()));
        }
        archived.end();
        engine.datum()
                .ifPresent(origin -> globes.put(archived, (x, y) -> {
                    Datum place = new Datum(origin.latitude(), origin.longitude()).moved(x, y);
                    return new GeoJsonWriter.Position(place.longitude(), place.latitude());
                }));
    }

    /** Of the maps that have ended, and have a datum. */
    Map<ArchivedMap, GeoJsonWriter.Globe> globes() {
        return globes;
    }

    /** At the ends of their maps. */
    long untiedRobots() {
        return untiedRobots;
    }

    private void warnUntied(String map, List<String> robots) {
        String named = robots.stream().limit(UNTIED_NAMED).collect(Collectors.joining("', '", "'", "'"));
        notices.warn(
                "maps with untied robots",
                "map '" + map + "' ends with " + Words.count(robots.size(), "robot") + " not tied to its frame ("
                        + named
                        + (robots.size() > UNTIED_NAMED ? ", ..." : "")
                        + "): too few links, sightings or priors reach some or all of their poses, so the place of those rests on a guess");
    }

    @Override
    public void refused(Refusal refusal) throws IOException {
        summary.add(Count.REJECTED, 1);
        long line = refusal.source().position();
        notices.warn(
                "rejections of the kind " + refusal.reason().label(),
                (line == 0 ? "an event of the checkpoint" : "line " + line) + " rejected: " + refusal.message());
        if (folder != null) {
            folder.rejected(refusal);
        }
    }

    /** Measurements whose weight is final, and low. */
    private void discounted(String map, List<Link> links) throws IOException {
        summary.add(Count.DISCOUNTED, links.size());
        if (folder != null && archive != null) {
            folder.discounted(map, links);
            for (Link link : links) {
                archive.newest(map).addDiscounted(link);
            }
        }
    }

    @Override
    public void resumed(String map, MapEngine engine) throws IOException {
        summary.add(Count.MAPS, 1);
        summary.add(Count.POSES, engine.stats().poses());
        if (archive != null) {
            archive.resume(engine.view());
        }
    }

    @Override
    public void inexact(@Nullable String map, String why) {
        if (inexact.add(Optional.ofNullable(map))) {
            notices.warn(
                    "incomplete maps",
                    "the recording lacks part of " + (map == null ? "its maps" : "map '" + map + "'") + " (" + why
                            + "), so the updates will differ from those published");
        }
    }

    /** False if a recording lacked something that its replay needs. */
    boolean isExact() {
        return inexact.isEmpty();
    }
}
