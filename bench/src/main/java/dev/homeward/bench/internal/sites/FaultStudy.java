package dev.homeward.bench.internal.sites;

import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.FaultySite;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.PoseId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** How often random sites with faults end with the right finding and the right map, and how often clean ones draw a finding. */
public final class FaultStudy {
    /** A fault that adds less to the least-squares cost is one that the data hardly show. Such a site is passed over. */
    private static final double VISIBLE_COST = 50;

    private FaultStudy() {}

    /**
     * One site with {@code --robust}. Errors are over the poses that are tied with the faults declared.
     *
     * @param named whether each fault has its finding, or a tie that includes it
     */
    record Result(
            long seed, FaultySite site, List<Finding> findings, boolean named, double metres, double metresIfDeclared) {
        boolean isNear() {
            return metres <= 1.35 * metresIfDeclared + 0.05;
        }

        boolean isRight() {
            return named && isNear();
        }

        boolean isSilentlyWrong() {
            return !isNear() && findings.isEmpty();
        }

        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT,
                    "seed %d: %s; %.2f m, and %.2f m if declared; %s",
                    seed,
                    site.faults(),
                    metres,
                    metresIfDeclared,
                    brief(findings));
        }
    }

    public static void print(long firstSeed, int faulty, int clean) {
        long[] seeds = LongStream.iterate(firstSeed, seed -> seed + 1)
                .filter(FaultStudy::showsItsFaults)
                .limit(faulty)
                .toArray();
        Table table = new Table(
                String.format(Locale.ROOT, "%d faulty sites among %d seeds", faulty, seeds[faulty - 1] - firstSeed + 1),
                "History | Sites | Right finding | Near the optimum | Both | Far from it, without a finding",
                "%s | %d | %d | %d | %d | %d");
        List<Result> missed = new ArrayList<>();
        for (boolean shortHistory : new boolean[] {false, true}) {
            List<Result> results = Arrays.stream(seeds)
                    .parallel()
                    .mapToObj(seed -> run(seed, shortHistory))
                    .toList();
            table.row(
                    shortHistory ? "20 to 150" : "default",
                    faulty,
                    results.stream().filter(Result::named).count(),
                    results.stream().filter(Result::isNear).count(),
                    results.stream().filter(Result::isRight).count(),
                    results.stream().filter(Result::isSilentlyWrong).count());
            results.stream()
                    .filter(result -> !shortHistory && !result.isRight())
                    .forEach(missed::add);
        }
        System.out.println();
        missed.forEach(System.out::println);
        printClean(firstSeed, clean);
    }

    private static void printClean(long firstSeed, int count) {
        List<List<Finding>> findings = LongStream.range(firstSeed, firstSeed + count)
                .parallel()
                .mapToObj(FaultStudy::ofCleanSite)
                .toList();
        new Table(
                        String.format(Locale.ROOT, "%,d clean sites", count),
                        "With `unplaced` | With any other finding",
                        "%d | %d")
                .row(
                        findings.stream()
                                .filter(own -> own.size() > alarms(own).size())
                                .count(),
                        findings.stream().filter(own -> !alarms(own).isEmpty()).count());
        System.out.println();
        IntStream.range(0, count)
                .filter(i -> !alarms(findings.get(i)).isEmpty())
                .forEach(i -> System.out.println("seed " + (firstSeed + i) + ": " + brief(findings.get(i))));
    }

    /** With the site's own history, batch size and choice of {@code --robust}. */
    static List<Finding> ofCleanSite(long seed) {
        SiteCase site = SiteCase.draw(seed);
        return new Drive(site.events(), site.options().withCovariance(false), site.batch(), null)
                .last()
                .findings()
                .present();
    }

    /** A clean site can well have a landmark that is never seen from a second side. */
    static List<Finding> alarms(List<Finding> findings) {
        return findings.stream()
                .filter(finding -> finding.kind() != Finding.Kind.UNPLACED)
                .toList();
    }

    static boolean showsItsFaults(long seed) {
        FaultySite site = FaultySite.draw(seed);
        return !site.faults().isEmpty()
                && site.alone().stream()
                                .mapToDouble(FaultStudy::plainCost)
                                .min()
                                .orElseThrow()
                        > plainCost(site.declared()) + VISIBLE_COST;
    }

    private static double plainCost(List<Event> events) {
        return new Drive(events, EstimatorOptions.defaults(), Integer.MAX_VALUE, null)
                .last()
                .update()
                .cost();
    }

    static Result run(long seed, boolean shortHistory) {
        FaultySite site = FaultySite.draw(seed);
        SiteCase feed = SiteCase.draw(seed);
        EstimatorOptions options = (shortHistory ? feed.options() : EstimatorOptions.defaults())
                .withRobust(true)
                .withCovariance(false);
        Drive sent = new Drive(site.events(), options, feed.batch(), null);
        Drive declared = new Drive(site.declared(), options, feed.batch(), null);
        List<Finding> findings = alarms(sent.last().findings().present());
        List<PoseId> tied = declared.tiedPoses();
        return new Result(
                seed,
                site,
                findings,
                site.faults().stream()
                        .allMatch(fault -> fault.names().stream()
                                .allMatch(name -> findings.stream()
                                        .anyMatch(finding -> names(finding, fault.type().kind, name)))),
                sent.error(site.site(), tied),
                declared.error(site.site(), tied));
    }

    /** A landmark that is seen at a second place only from some time on has moved, as far as anything can tell. */
    private static boolean names(Finding finding, Finding.Kind kind, String name) {
        if (finding.kind() == Finding.Kind.AMBIGUOUS) {
            return Arrays.stream(finding.message().split(" Or "))
                    .anyMatch(half -> half.contains("(" + kind.label() + ")") && half.contains("'" + name + "'"));
        }
        return (finding.kind() == kind
                        || (kind == Finding.Kind.LANDMARK_TWINS && finding.kind() == Finding.Kind.LANDMARK_MOVED))
                && finding.landmark().or(finding::robot).equals(Optional.of(name));
    }

    private static List<String> brief(List<Finding> findings) {
        return findings.stream()
                .map(finding -> finding.kind().label() + " "
                        + finding.landmark().or(finding::robot).orElse("") + " "
                        + finding.first().orElse(0) + "-" + finding.last().orElse(0))
                .toList();
    }
}
