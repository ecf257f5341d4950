package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.InvalidEventException;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.GeoOrigin;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.saved.Section;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A map's datum, which is the first that a prior names, and the conversion of priors that name another. */
final class Datums {
    /** Robots may come and go for ever. Those beyond this are converted without a finding. */
    private static final int MOST_ROBOTS_NAMED = 100;

    private static final double UNKNOWN_VARIANCE = Limits.UNKNOWN_SIGMA * Limits.UNKNOWN_SIGMA;

    private @Nullable GeoOrigin own;

    /** The first other datum of each robot. */
    private final Map<String, GeoOrigin> others = new LinkedHashMap<>();

    private final List<Finding> findings = new ArrayList<>();
    private final String map;
    private boolean due;

    Datums(String map) {
        this.map = map;
    }

    Optional<GeoOrigin> own() {
        return Optional.ofNullable(own);
    }

    /** The same prior always gives the same bits, so one that is sent again is still a duplicate. */
    Event.Prior convert(Event.Prior prior, GeoOrigin named) {
        if (own == null) {
            own = named;
        }
        if (named.equals(own)) {
            return prior;
        }
        String robot = prior.id().robot();
        if (others.size() < MOST_ROBOTS_NAMED && !others.containsKey(robot)) {
            note(robot, named);
            due = true;
        }
        Pose2 at = prior.at();
        Covariance c = prior.covariance();
        Pose2 located = new GeoPlane(own).locate(new GeoPlane(named), at.x(), at.y());
        boolean hasPosition = Math.min(c.xx(), c.yy()) < UNKNOWN_VARIANCE;
        Pose2 converted = new Pose2(
                hasPosition ? located.x() : at.x(),
                hasPosition ? located.y() : at.y(),
                c.tt() < UNKNOWN_VARIANCE ? at.theta() + located.theta() : at.theta());
        return new Event.Prior(prior.id(), converted, turned(c, located.theta()), prior.repeat(), prior.time());
    }

    /** One with an axis that is unknown, or all but so, stays as it is: the least turn would spread that to the other axis. */
    private static Covariance turned(Covariance c, double angle) {
        if (Math.max(c.xx(), c.yy()) >= UNKNOWN_VARIANCE) {
            return c;
        }
        double cos = StrictMath.cos(angle);
        double sin = StrictMath.sin(angle);
        try {
            return new Covariance(
                    cos * cos * c.xx() - 2 * cos * sin * c.xy() + sin * sin * c.yy(),
                    cos * sin * (c.xx() - c.yy()) + (cos * cos - sin * sin) * c.xy(),
                    cos * c.xt() - sin * c.yt(),
                    sin * sin * c.xx() + 2 * cos * sin * c.xy() + cos * cos * c.yy(),
                    sin * c.xt() + cos * c.yt(),
                    c.tt());
        } catch (InvalidEventException e) {
            return c;
        }
    }

    private void note(String robot, GeoOrigin named) {
        others.put(robot, named);
        String message = "priors of '" + robot + "' name the datum " + named + ", and are converted to the map's, "
                + own + "; to avoid that, give all robots the same --datum";
        findings.add(
                Found.of(Finding.Kind.UNITS, message).in(map).ofRobot(robot).mendedIf(true));
    }

    List<Finding> besides(List<Finding> more) {
        return findings.isEmpty()
                ? more
                : Stream.concat(more.stream(), findings.stream()).toList();
    }

    /** Adds its findings to a batch's report. */
    BatchReport addTo(BatchReport report, boolean flushed) {
        if (findings.isEmpty()) {
            return report;
        }
        FindingNews news = report.findings();
        boolean publish = news.due() || due || flushed;
        due = false;
        return report.withFindings(new FindingNews(besides(news.present()), publish, news.trialSolves()));
    }

    void republish() {
        due = !findings.isEmpty();
    }

    void write(SavedOutput snapshot) {
        own().ifPresent(datum -> snapshot.section(Section.DATUMS, out -> {
            write(datum, out);
            out.writeBoolean(due);
            out.writeInt(others.size());
            others.forEach((robot, named) -> {
                out.writeText(robot);
                write(named, out);
            });
        }));
    }

    private static void write(GeoOrigin datum, SavedOutput out) {
        out.writeDouble(datum.latitude());
        out.writeDouble(datum.longitude());
    }

    void read(ByteBuffer in) {
        own = new GeoOrigin(in.getDouble(), in.getDouble());
        due = Saved.readBoolean(in);
        for (int left = Saved.count(in, 2 * Double.BYTES); left > 0; left--) {
            note(Saved.readText(in), new GeoOrigin(in.getDouble(), in.getDouble()));
        }
    }
}
