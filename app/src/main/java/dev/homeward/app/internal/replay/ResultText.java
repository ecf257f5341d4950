package dev.homeward.app.internal.replay;

import static dev.homeward.replay.internal.Words.count;
import static dev.homeward.replay.internal.Words.significant;

import dev.homeward.publisher.internal.files.Summary;
import dev.homeward.publisher.internal.files.Summary.Count;
import dev.homeward.replay.internal.Words;
import dev.homeward.replay.internal.truth.Accuracy;
import dev.homeward.replay.internal.truth.Errors;
import dev.homeward.replay.internal.truth.Score;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;

/** The few lines that tell a person how a run went. What did not happen is not mentioned. */
final class ResultText {
    private static final int ROBOTS_SHOWN = 5;

    private final PrintWriter out;
    private final boolean streaming;

    ResultText(PrintWriter out, boolean streaming) {
        this.out = out;
        this.streaming = streaming;
    }

    void print(Summary summary) {
        long landmarks = summary.get(Count.LANDMARKS);
        out.println((streaming ? "Replayed " : "Solved ") + count(summary.get(Count.EVENTS), "event") + ": "
                + count(summary.get(Count.POSES), "pose")
                + (landmarks > 0 ? " and " + count(landmarks, "landmark") : "") + " in "
                + count(summary.get(Count.MAPS), "map"));
        line("cost", significant(summary.cost(), 7));
        String work = count(summary.get(Count.ITERATIONS), "iteration");
        if (streaming) {
            work = count(summary.get(Count.BATCHES), "batch") + ", " + work + ", "
                    + count(summary.get(Count.MAP_SOLVES), "whole-map solve");
        }
        line("solver", String.format(Locale.ROOT, "%,.0f ms; %s", summary.solveMillis(), work));
        lineIfAny("discounted", summary.get(Count.DISCOUNTED), "measurement", "");
        lineIfAny("duplicates", summary.get(Count.DUPLICATES), "event", "");
        lineIfAny("gaps", summary.get(Count.GAPS), "gap", " in the odometry");
        lineIfAny("slips", summary.get(Count.SLIPS), "step", " of odometry outvoted");
        lineIfAny("calibrated", summary.calibrations().size(), "robot", "");
        long open = summary.findings(false);
        long mended = summary.findings(true);
        if (open + mended > 0) {
            line("findings", String.format(Locale.ROOT, "%,d mended, %,d not mended", mended, open));
        }
        lineIfAny("rejected", summary.get(Count.REJECTED), "input", "");
        lineIfAny("capped", summary.get(Count.CAPPED), "batch", " stalled, or stopped at --max-iterations");
        lineIfAny("diverged", summary.get(Count.DIVERGED), "batch", "");
    }

    void print(Accuracy accuracy) {
        Errors total = accuracy.corrected().total();
        if (total.poses() == 0) {
            line("error", "unknown: --truth has none of these poses");
            return;
        }
        Score live = accuracy.live();
        line(
                "error",
                "odometry " + Words.metres(accuracy.odometry().total().rms())
                        + (live == null
                                ? ""
                                : ", live " + Words.metres(live.total().rms())) + ", final " + Words.metres(total.rms())
                        + " (RMS over " + count(total.poses(), "pose") + (accuracy.isAligned() ? ", aligned)" : ")"));
        line("final", "at worst " + Words.metres(total.worst()) + headingAndDrift(total));
        Map<Score.Robot, Errors> robots = accuracy.corrected().robots();
        if (robots.size() > 1) {
            robots.entrySet().stream()
                    .sorted(Comparator.comparingDouble(
                            robot -> -robot.getValue().rms()))
                    .limit(ROBOTS_SHOWN)
                    .forEach(robot -> line(
                            "robot",
                            name(robot.getKey()) + ": "
                                    + Words.metres(robot.getValue().rms()) + headingAndDrift(robot.getValue())));
            lineIfAny("", robots.size() - ROBOTS_SHOWN, "more robot", " with smaller errors");
        }
    }

    private static String name(Score.Robot robot) {
        return "'" + robot.name() + "'" + (robot.map().equals(robot.name()) ? "" : " in map '" + robot.map() + "'");
    }

    private static String headingAndDrift(Errors errors) {
        return (Double.isNaN(errors.headingRms())
                        ? ""
                        : String.format(Locale.ROOT, ", heading %.4f rad", errors.headingRms()))
                + (Double.isNaN(errors.perMetreRms())
                        ? ""
                        : ", " + Words.metres(errors.perMetreRms()) + " per metre driven");
    }

    void line(String label, String text) {
        out.println(Words.labelled(label, text));
    }

    private void lineIfAny(String label, long amount, String noun, String rest) {
        if (amount > 0) {
            line(label, count(amount, noun) + rest);
        }
    }
}
