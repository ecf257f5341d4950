package dev.homeward.app.internal.feed;

import dev.homeward.app.internal.cli.Progress;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.worker.internal.kafka.Cluster;
import dev.homeward.worker.internal.kafka.TopicSetup;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Drives a simulated fleet by the clock. It cleans one set of rooms after another, so it can go on for ever. */
public final class FleetDrive implements AutoCloseable {
    /** A job, one set of rooms and a site, is about this many poses in all, within the two limits for one robot. */
    private static final int POSES_A_JOB = 400_000;

    private static final int SHORTEST_JOB = 300;
    private static final int LONGEST_JOB = 2_000;
    private static final Duration TICK = Duration.ofMillis(10);

    /**
     * What to drive.
     *
     * @param siteRobots those that share one site, beside the {@code robots} that clean a room each
     * @param seconds may be infinite
     * @param mapPrefix goes before the name of each map
     */
    public record Plan(int robots, int siteRobots, double seconds, double speed, long seed, String mapPrefix) {
        public String describe() {
            return String.format(
                    Locale.ROOT,
                    "%,d simulated %s at %s times the true pace, %s.%s",
                    robots,
                    robots == 1 ? "robot drives" : "robots drive",
                    plain(speed),
                    Double.isInfinite(seconds) ? "until Ctrl-C" : "for " + plain(seconds) + " s",
                    siteRobots == 0
                            ? ""
                            : " The map '" + mapPrefix + Scenarios.MAP_OF_SITE + "' has " + siteRobots + " more.");
        }

        private Simulation job(long number) {
            int poses = Math.max(SHORTEST_JOB, Math.min(LONGEST_JOB, POSES_A_JOB / robots));
            Simulation rooms = Scenarios.fleet(robots, 1, poses, 0, seed + number);
            return siteRobots == 0
                    ? rooms
                    : Scenarios.together(rooms, Scenarios.site(siteRobots, poses, 0, seed + number));
        }

        private static String plain(double number) {
            return Double.isFinite(number)
                    ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                    : Double.toString(number);
        }
    }

    private final EventSender sender;
    private final Plan plan;
    private final @Nullable Scoreboard scoreboard;
    private final Progress progress = new Progress("Driving");
    private final long startNanos;
    private double lastTickSeconds;

    /**
     * Starts the clock.
     *
     * @param scoreboard null if nobody wants to know the result
     */
    public FleetDrive(Cluster cluster, TopicSetup setup, Plan plan, @Nullable Scoreboard scoreboard) {
        this.plan = plan;
        this.scoreboard = scoreboard;
        sender = new EventSender(cluster, setup);
        startNanos = System.nanoTime();
    }

    public void run(BooleanSupplier stopRequested) throws IOException {
        BooleanSupplier over = () -> stopRequested.getAsBoolean() || elapsedSeconds() >= plan.seconds();
        long jobs = 0;
        do {
            Map<String, Long> eventsSent = driveJob(plan.job(jobs++), over);
            eventsSent.keySet().forEach(map -> sender.send(new MapEvent(map, new Event.End())));
            eventsSent.replaceAll((map, events) -> events + 1);
            sender.awaitDelivery();
            if (scoreboard != null) {
                scoreboard.settle(eventsSent);
            }
        } while (!over.getAsBoolean());
    }

    /** Returns how many events each map was sent. */
    private Map<String, Long> driveJob(Simulation fleet, BooleanSupplier over) throws IOException {
        double jobStart = elapsedSeconds();
        Map<String, Long> eventsSent = new LinkedHashMap<>();
        for (Step step = fleet.next(); step != null; step = fleet.next()) {
            String map = plan.mapPrefix() + step.map();
            if (scoreboard != null) {
                scoreboard.expect(map, step);
            }
            step.events().forEach(event -> sender.send(new MapEvent(map, event.event())));
            eventsSent.merge(map, (long) step.events().size(), Long::sum);
            if (!awaitTime(jobStart + step.time() / plan.speed(), over)) {
                break;
            }
        }
        return eventsSent;
    }

    /** Returns false if the drive was over first. */
    private boolean awaitTime(double seconds, BooleanSupplier over) throws IOException {
        while (!over.getAsBoolean()) {
            if ((elapsedSeconds() - lastTickSeconds) * 1e9 >= TICK.toNanos()) {
                tick();
            }
            if (elapsedSeconds() >= seconds) {
                return true;
            }
            LockSupport.parkNanos(TICK.toNanos());
        }
        return false;
    }

    private void tick() throws IOException {
        lastTickSeconds = elapsedSeconds();
        if (scoreboard != null) {
            scoreboard.read(Duration.ZERO);
        }
        progress.show(
                Double.isInfinite(plan.seconds()) ? Double.NaN : lastTickSeconds / plan.seconds(),
                () -> String.format(Locale.ROOT, "%,d events", sender.sent()));
    }

    private double elapsedSeconds() {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    @Override
    public void close() {
        progress.close();
        sender.close();
    }
}
