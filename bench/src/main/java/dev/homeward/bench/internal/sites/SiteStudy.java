package dev.homeward.bench.internal.sites;

import dev.homeward.bench.internal.data.Table;
import dev.homeward.bench.internal.sites.Invariants.Invariant;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.MapEvent;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Holds random sites against the {@link Invariants}, and shrinks a failure to a file that {@code replay} takes. */
public final class SiteStudy {
    private static final int MOST_TRIALS = 600;

    private SiteStudy() {}

    record Breach(long seed, Invariant invariant, String words) {}

    static List<Breach> breaches(SiteCase site) {
        Invariants invariants = new Invariants(site);
        return Stream.of(Invariant.values())
                .flatMap(invariant ->
                        invariants.check(invariant).stream().map(words -> new Breach(site.seed(), invariant, words)))
                .toList();
    }

    public static void print(long firstSeed, int count) {
        List<Breach> breaches = LongStream.range(firstSeed, firstSeed + count)
                .parallel()
                .mapToObj(SiteCase::draw)
                .flatMap(site -> breaches(site).stream())
                .toList();
        Table table = new Table(
                String.format(Locale.ROOT, "%,d random sites", count), "Invariant | Sites that break it", "%s | %d");
        for (Invariant invariant : Invariant.values()) {
            table.row(
                    invariant.claim,
                    breaches.stream()
                            .filter(breach -> breach.invariant() == invariant)
                            .count());
        }
        table.row("Any", breaches.stream().map(Breach::seed).distinct().count());
        System.out.println();
        breaches.forEach(breach ->
                System.out.printf(Locale.ROOT, "seed %d, %s: %s%n", breach.seed(), breach.invariant(), breach.words()));
    }

    /** Writes a file for each invariant that the site breaks. */
    public static void shrink(long seed, Path folder) throws IOException {
        SiteCase site = SiteCase.draw(seed);
        System.out.println(site);
        for (Breach breach : breaches(site)) {
            SiteCase small = site.with(Shrinker.shrink(
                    site.events(),
                    events -> new Invariants(site.with(events))
                            .check(breach.invariant())
                            .isPresent(),
                    MOST_TRIALS));
            Path file = Files.createDirectories(folder)
                    .resolve("site-" + seed + "-" + breach.invariant().name().toLowerCase(Locale.ROOT) + ".jsonl");
            write(small.events(), file);
            System.out.printf(
                    Locale.ROOT,
                    "%s: with %d of %d events, %s%n  homeward replay %s --covariance --history %d --batch %d%s%n",
                    breach.invariant(),
                    small.events().size(),
                    site.events().size(),
                    new Invariants(small).check(breach.invariant()).orElseThrow(),
                    file,
                    site.options().history(),
                    site.batch(),
                    site.options().robust() ? " --robust" : "");
        }
    }

    private static void write(List<Event> events, Path file) throws IOException {
        Files.write(
                file,
                events.stream()
                        .map(event ->
                                new String(EventJson.toBytes(new MapEvent("site", event)), StandardCharsets.UTF_8))
                        .toList());
    }
}
