package dev.homeward.app.internal.simulate;

import static dev.homeward.app.internal.cli.CommandFailure.require;

import dev.homeward.app.internal.cli.CommandFailure;
import dev.homeward.app.internal.cli.ExitStatus;
import dev.homeward.app.internal.cli.Progress;
import dev.homeward.publisher.internal.disk.StagedFile;
import dev.homeward.publisher.internal.files.CsvWriter;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.replay.internal.Words;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.internal.MapEvent;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code homeward simulate}. */
@Command(
        name = "simulate",
        header = "Write the events of simulated robots, and their true poses beside them.",
        footer = {
            "%nScenarios:",
            "  paper     Möller's experiment: three lanes of 10 poses, tied by homing alone",
            "  cleaning  one robot on lanes of 20 m, at 2 poses a second",
            "  fleet     many cleaning robots with worn wheels, in smaller rooms",
            "  site      robots that share one site, with kept views, landmarks and GPS",
            "%nExample: homeward simulate --scenario fleet --robots 4 --out fleet.jsonl"
        })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class SimulateCommand implements Callable<Integer> {
    private enum Scenario {
        PAPER,
        CLEANING,
        FLEET,
        SITE
    }

    private record Plan(Simulation simulation, double poses) {}

    private static final int BUFFER_BYTES = 1 << 16;

    @Spec
    private CommandSpec command;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FILE",
            order = 1,
            description = "For run.jsonl the true poses go to run.truth.csv. A name in .gz is compressed,"
                    + " and - writes the events alone to standard output.")
    private String out;

    @Option(
            names = "--scenario",
            paramLabel = "NAME",
            order = 2,
            description = "paper (default), cleaning, fleet or site.")
    private Scenario scenario = Scenario.PAPER;

    @Option(
            names = "--seed",
            paramLabel = "N",
            order = 3,
            description = "The same seed gives the same bytes (default: 1).")
    private long seed = 1;

    @Option(names = "--runs", paramLabel = "N", order = 4, description = "paper: runs, a map each (default: 1).")
    private int runs = 1;

    @Option(
            names = "--poses",
            paramLabel = "N",
            order = 5,
            description = "Poses of each robot (default: 800, but 120 in fleet).")
    private @Nullable Long poses;

    @Option(names = "--robots", paramLabel = "N", order = 6, description = "Robots (default: 12 in fleet, 4 in site).")
    private @Nullable Integer robots;

    @Option(
            names = "--robots-per-map",
            paramLabel = "N",
            order = 7,
            description = "fleet: robots that share a map and home to each other's poses (default: 1).")
    private int robotsPerMap = 1;

    @Option(
            names = "--wrong-homing",
            paramLabel = "SHARE",
            order = 8,
            description = "The share of homing events with random angles, from 0 (default) to 1.")
    private double wrongHoming;

    private long posesWritten;
    private long eventsWritten;

    @Override
    public Integer call() throws IOException {
        Plan plan = plan();
        Path truth = Path.of(out.replaceFirst("(\\.(jsonl|ndjson|json))?(\\.gz)?$", "") + ".truth.csv");
        try (StagedFile events = StagedFile.open(out)) {
            if (out.equals(StagedFile.STANDARD_OUTPUT)) {
                write(plan, events.stream(), null);
                return ExitStatus.DONE;
            }
            try (StagedFile truths = StagedFile.open(truth.toString())) {
                try (OutputStream lines = events.stream();
                        CsvWriter table = CsvWriter.ofPoses(truths.stream())) {
                    write(plan, lines, table);
                }
                events.commit();
                truths.commit();
            }
        }
        command.commandLine()
                .getOut()
                .println("Wrote " + Words.count(eventsWritten, "event") + " to " + out + ", and "
                        + Words.count(posesWritten, "true pose") + " to " + truth);
        return ExitStatus.DONE;
    }

    private Plan plan() {
        require(wrongHoming >= 0 && wrongHoming <= 1, "--wrong-homing", "from 0 to 1", wrongHoming);
        require(runs >= 1, "--runs", "at least 1", runs);
        int count = Objects.requireNonNullElse(robots, scenario == Scenario.SITE ? 4 : 12);
        require(count >= 1, "--robots", "at least 1", count);
        require(robotsPerMap >= 1, "--robots-per-map", "at least 1", robotsPerMap);
        long each = Objects.requireNonNullElse(poses, scenario == Scenario.FLEET ? 120L : 800L);
        require(each >= 1, "--poses", "at least 1", each);
        refuseUnless(scenario == Scenario.PAPER, "--runs");
        refuseUnless(scenario != Scenario.PAPER, "--poses");
        refuseUnless(scenario == Scenario.FLEET || scenario == Scenario.SITE, "--robots");
        refuseUnless(scenario == Scenario.FLEET, "--robots-per-map");
        return switch (scenario) {
            case PAPER ->
                new Plan(Scenarios.paper(runs, wrongHoming, seed), (double) runs * Scenarios.POSES_OF_PAPER_RUN);
            case CLEANING -> new Plan(Scenarios.cleaning(each, wrongHoming, seed), (double) each);
            case FLEET ->
                new Plan(Scenarios.fleet(count, robotsPerMap, each, wrongHoming, seed), (double) count * each);
            case SITE -> new Plan(Scenarios.site(count, each, wrongHoming, seed), (double) count * each);
        };
    }

    private void refuseUnless(boolean applies, String option) {
        if (!applies && command.commandLine().getParseResult().hasMatchedOption(option)) {
            throw new CommandFailure(option + " has no meaning in the scenario "
                    + scenario.name().toLowerCase(Locale.ROOT) + "; choose another with --scenario");
        }
    }

    private void write(Plan plan, OutputStream target, @Nullable CsvWriter truths) throws IOException {
        OutputStream events = new BufferedOutputStream(target, BUFFER_BYTES);
        Simulation simulation = plan.simulation();
        try (Progress progress = new Progress("simulate")) {
            for (Step step = simulation.next(); step != null; step = simulation.next()) {
                for (MapEvent event : step.events()) {
                    events.write(EventJson.toBytes(event));
                    events.write('\n');
                    eventsWritten++;
                }
                if (truths != null) {
                    truths.pose(step.map(), step.pose(), OptionalDouble.of(step.time()), step.truth());
                }
                progress.show(++posesWritten / plan.poses(), () -> Words.count(posesWritten, "pose"));
            }
        }
        events.flush();
    }
}
