package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.FindingNews;
import dev.homeward.solver.internal.GeoOrigin;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DatumsTest {
    private static final GeoOrigin HOME = new GeoOrigin(52, 8.5);

    /** 6.9 km to the east, where north is turned by 0.1° × sin 52°. */
    private static final GeoOrigin EAST = new GeoOrigin(52, 8.6);

    private static final double TURN = Math.toRadians(0.1) * Math.sin(Math.toRadians(52));

    private final Run run = new Run();

    private BatchReport send(Event event, GeoOrigin datum) {
        run.engine.accept(event, Envelope.NONE.withDatum(datum));
        return run.close().reports.get(run.reports.size() - 1);
    }

    @BeforeEach
    void start() {
        run.feed(Scene.step(0, 1), Scene.step("s", 0, 1));
        send(Event.Prior.ofPosition("r", 0, 0, 0, 1), HOME);
    }

    @Test
    void positionHeadingAndCovarianceAreConverted() {
        Event given = new Event.Prior("s", 0, new Pose2(0, 0, 1), new Covariance(4, 0, 0.1, 1, 0, 0.01));

        Event.Prior applied = (Event.Prior) send(given, EAST).applied().get(0);

        assertThat(applied.at().x()).isCloseTo(6867.8, within(0.1));
        assertThat(applied.at().y()).isCloseTo(6867.8 * TURN / 2, within(0.001));
        assertThat(applied.at().theta()).isCloseTo(1 + TURN, within(1e-6));
        assertThat(applied.covariance().xy()).isCloseTo(3 * TURN, within(1e-6));
        assertThat(applied.covariance().yt()).isCloseTo(0.1 * TURN, within(1e-6));
    }

    @Test
    void whatIsUnknownStaysUnknown() {
        Covariance onlyX = Covariance.ofSigmas(1, 1e15, 1e15);

        Event.Prior heading = (Event.Prior)
                send(Event.Prior.ofHeading("s", 0, 1, 0.1), EAST).applied().get(0);
        Event.Prior line = (Event.Prior) send(new Event.Prior("s", 1, Pose2.ORIGIN, onlyX), EAST)
                .applied()
                .get(0);

        Run.assertNear(heading.at(), new Pose2(0, 0, 1 + TURN), 1e-6);
        assertThat(line.covariance()).isEqualTo(onlyX);
    }

    @Test
    void theFindingComesOnceAndWithEachFlushAndOutlivesARestoreLikeTheDatum() {
        Event prior = Event.Prior.ofPosition("s", 0, 0, 0, 1);
        assertThat(run.engine.findings()).noneMatch(Finding::mended);

        FindingNews first = send(prior, EAST).findings();
        run.restart();
        BatchReport again = send(prior, EAST);
        FindingNews flushed = send(new Event.Flush(), EAST).findings();

        assertThat(first.due()).isTrue();
        assertThat(first.present()).singleElement().satisfies(finding -> {
            assertThat(finding.kind()).isEqualTo(Finding.Kind.UNITS);
            assertThat(finding.mended()).isTrue();
            assertThat(finding.robot()).contains("s");
            assertThat(finding.message()).contains("'s'", "52.0,8.5", "52.0,8.6");
        });
        assertThat(again.duplicates()).isEqualTo(1);
        assertThat(again.findings().due()).isFalse();
        assertThat(flushed.due()).isTrue();
        assertThat(flushed.present())
                .containsAll(first.present())
                .isEqualTo(run.engine.view().findings());
        assertThat(run.engine.datum()).contains(HOME);
    }
}
