package dev.homeward.bench.internal.sites;

import static dev.homeward.bench.internal.sites.Yard.LAP;
import static dev.homeward.solver.SteadyError.ANTENNA_X;
import static dev.homeward.solver.SteadyError.DELAY;
import static dev.homeward.solver.SteadyError.DISTANCE_SCALE;
import static dev.homeward.solver.SteadyError.RANGE_SCALE;
import static dev.homeward.solver.SteadyError.SENSOR_X;
import static dev.homeward.solver.SteadyError.TURN_DRIFT;
import static dev.homeward.solver.SteadyError.TURN_SCALE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.homeward.bench.internal.sites.Yard.Sense;
import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Finding;
import dev.homeward.solver.MapEstimator;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Rejection;
import dev.homeward.solver.RobotCalibration;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.BatchReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steady errors can be stated, are reported, and are estimated where the data tell them. */
class CalibrationTest {
    private static final EstimatorOptions PLAIN = EstimatorOptions.defaults();
    private static final EstimatorOptions CALIBRATE = PLAIN.withCalibrate(true);
    private static final Map<SteadyError, Double> WHEELS = Map.of(TURN_SCALE, 0.9);

    private static Drive drive(List<Event> events, EstimatorOptions options) {
        return new Drive(events, options, 1, null);
    }

    private static List<Finding> findings(Drive drive) {
        return drive.last().findings().present();
    }

    private static RobotCalibration calibration(Drive drive, int robot) {
        return drive.last().calibrations().present().get(robot);
    }

    private static void assertEstimates(RobotCalibration found, SteadyError error, double truth) {
        assertThat(found.sigmas().get(error)).as("%s", found).isLessThan(Math.abs(truth - error.nominal()) / 4);
        assertThat(found.values().get(error))
                .as("%s", found)
                .isCloseTo(truth, within(3.5 * found.sigmas().get(error)));
    }

    @ParameterizedTest
    @CsvSource({
        "REDUCED, TAGS, CLOSURES, 0",
        "REDUCED, POSTS, HOMING, 1",
        "BORDERED, TAGS, HOMING, 1",
        "BORDERED, POSTS, CLOSURES, 0"
    })
    void allErrorsThatAreStatedFirstOrLastAreAsGoodAsNone(
            EstimatorOptions.Method method, Sense sighting, Sense link, int last) {
        Yard yard = new Yard(2, LAP + 30, Sense.FIXES, sighting, link);
        Function<String, Map<SteadyError, Double>> errors = robot -> Arrays.stream(SteadyError.values())
                .collect(Collectors.toMap(
                        error -> error,
                        error -> error.nominal()
                                + (robot.equals("r0") ? 1 : -0.5)
                                        * (error == TURN_DRIFT ? 0.01 : error.nominal() == 1 ? 0.05 : 0.2)));
        List<Event> events = yard.events(pose -> errors.apply(pose.robot()));
        Stream.of("r0", "r1")
                .forEach(robot ->
                        events.add(last * events.size(), new Event.Calibration(robot, errors.apply(robot), 0)));

        Drive stated = new Drive(events, PLAIN.withMethod(method), 50, null);
        Drive without = new Drive(yard.events(Map.of()), PLAIN, 50, null);

        assertThat(findings(stated)).isEmpty();
        assertThat(stated.last().update().cost())
                .isCloseTo(without.last().update().cost(), withinPercentage(5));
        assertThat(yard.error(stated, 0)).isLessThan(1.2 * yard.error(without, 0));
        assertThat(calibration(stated, 1).values()).isEqualTo(errors.apply("r1"));
    }

    @ParameterizedTest
    @CsvSource({
        "DISTANCE_SCALE, 1.05, FIXES",
        "TURN_SCALE, 1.1, HOMING",
        "TURN_DRIFT, -0.01, CLOSURES",
        "ANTENNA_X, -0.3, FIXES",
        "ANTENNA_Y, 0.2, FIXES",
        "DELAY, 0.7, FIXES",
        "DELAY, -0.1, FIXES",
        "HEADING_OFFSET, 2.5, FIXES",
        "RANGE_SCALE, 0.9, TAGS",
        "RANGE_OFFSET, 0.4, POSTS",
        "SENSOR_X, 0.4, TAGS",
        "SENSOR_Y, -0.3, POSTS",
        "SENSOR_THETA, 0.2, HOMING",
        "SENSOR_THETA, 3, CLOSURES",
        "SENSOR_THETA, -1.6, TAGS"
    })
    void eachErrorIsEstimatedAndNothingElseIsBlamed(SteadyError error, double value, Sense sense) {
        Yard yard = new Yard(1, 3 * LAP, sense);
        double without = yard.error(drive(yard.events(Map.of()), PLAIN), 0);
        for (boolean robust : new boolean[] {false, true}) {
            Drive drive = drive(yard.events(Map.of(error, value)), CALIBRATE.withRobust(robust));

            assertEstimates(calibration(drive, 0), error, value);
            assertThat(yard.error(drive, 0)).isLessThan(1.35 * without + 0.05);
            assertThat(findings(drive))
                    .allMatch(finding -> finding.kind() == Finding.Kind.MISCALIBRATED && finding.mended());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withoutTheOptionItIsReportedWithTheEventThatEndsIt(boolean robust) {
        Yard yard = new Yard(1, 3 * LAP, Sense.TAGS);
        List<Event> events = yard.events(WHEELS);
        Drive drive = drive(events, PLAIN.withRobust(robust));

        assertThat(drive.last().calibrations().present()).isEmpty();
        assertThat(findings(drive))
                .singleElement()
                .matches(finding -> finding.kind() == Finding.Kind.MISCALIBRATED && !finding.mended());
        String message = findings(drive).get(0).message();
        assertThat(message)
                .containsPattern(
                        "\\{\"type\":\"calibration\",\"map\":\"site\",\"robot\":\"r0\",\"turn_scale\":0\\.(89|90)\\d*}$");

        events.add(new Event.Calibration("r0", WHEELS, 0));
        assertThat(findings(drive(events, PLAIN.withRobust(robust)))).isEmpty();
    }

    @Test
    void aStatedErrorIsNeverOverruledButAWrongOneIsReported() {
        List<Event> events = new Yard(1, 2 * LAP, Sense.TAGS).events(WHEELS);
        events.add(0, new Event.Calibration("r0", Map.of(TURN_SCALE, 1.1), 4));

        Drive drive = drive(events, CALIBRATE);

        assertThat(calibration(drive, 0).values()).containsEntry(TURN_SCALE, 1.1);
        assertThat(findings(drive))
                .singleElement()
                .matches(finding -> !finding.mended())
                .extracting(Finding::message)
                .asString()
                .contains("not as was stated", "\"revision\":5");
    }

    @Test
    void aHigherRevisionReplacesTheWholeAndTheSameOneWithOtherNumbersIsRejected() {
        List<Rejection> rejections = new ArrayList<>();
        MapEstimator map = new MapEstimator("m", PLAIN, rejections::add);
        map.accept(new Event.Calibration("r", Map.of(DISTANCE_SCALE, 2.0), 1));
        map.accept(new Event.Odometry("r", 0, 1, new Pose2(1, 0, 0), Covariance.ofSigmas(1, 1, 1)));
        assertThat(map.solveBatch().calibrations())
                .singleElement()
                .matches(
                        own -> own.revision().orElseThrow() == 1 && own.sigmas().isEmpty());
        assertThat(map.poses().get(1).x()).isEqualTo(0.5);

        map.accept(new Event.Calibration("r", WHEELS, 0));
        map.accept(new Event.Calibration("r", WHEELS, 1));
        assertThat(map.solveBatch().calibrations()).isEmpty();
        assertThat(rejections).singleElement().asString().contains("'revision' 2");

        map.accept(new Event.Calibration("r", Map.of(), 2));
        assertThat(map.solveBatch().calibrations())
                .singleElement()
                .matches(own -> own.values().isEmpty());
        assertThat(map.poses().get(1).x()).isCloseTo(1, within(1e-6));
    }

    @Test
    void aDelayWithoutTimesIsReported() {
        List<Event> events = new Yard(1, 20, Sense.FIXES).events(Map.of());
        events.replaceAll(event -> event instanceof Event.Odometry step
                ? new Event.Odometry(step.robot(), step.from(), step.to(), step.motion(), step.covariance())
                : event);
        events.add(0, new Event.Calibration("r0", Map.of(DELAY, 0.2), 0));

        assertThat(findings(drive(events, PLAIN)))
                .singleElement()
                .extracting(Finding::message)
                .asString()
                .contains("'delay', which is not applied");
    }

    @Test
    void whatTheDataCannotTellStaysNominal() {
        Drive homing = drive(new Yard(1, 3 * LAP, Sense.HOMING).events(Map.of(DISTANCE_SCALE, 1.1)), CALIBRATE);
        List<Event> straight =
                new Yard(1, 2 * LAP, step -> new Pose2(step, 0, 0), Sense.FIXES).events(Map.of(ANTENNA_X, 0.4));
        straight.remove(0);

        assertThat(homing.last().calibrations().present()).isEmpty();
        assertThat(drive(straight, CALIBRATE).last().calibrations().present()).isEmpty();
    }

    @Test
    void whereNothingGivesALengthTheWheelsAreTrustedAndTheFindingSaysSo() {
        Drive drive = drive(new Yard(1, 2 * LAP, Sense.TAGS).events(Map.of(DISTANCE_SCALE, 1.1)), CALIBRATE);

        assertEstimates(calibration(drive, 0), RANGE_SCALE, 1 / 1.1);
        assertThat(findings(drive))
                .singleElement()
                .extracting(Finding::message)
                .asString()
                .contains("trusts the wheels");
    }

    @Test
    void aSlipAndASteadyErrorAreToldApart() {
        List<Event> events = new Yard(1, 3 * LAP, Sense.TAGS)
                .events(pose -> pose.id() == 150 ? Map.of(TURN_SCALE, 0.9, DISTANCE_SCALE, 3.0) : WHEELS);

        Drive drive = drive(events, CALIBRATE.withRobust(true));

        assertThat(findings(drive))
                .map(Finding::kind)
                .containsExactlyInAnyOrder(Finding.Kind.SLIP, Finding.Kind.MISCALIBRATED);
        assertEstimates(calibration(drive, 0), TURN_SCALE, 0.9);
    }

    @Test
    void eachOfManyRobotsGetsItsOwn() {
        Yard yard = new Yard(40, LAP / 2, Sense.FIXES);
        ToDoubleFunction<String> antenna = robot -> 0.2 + 0.01 * Integer.parseInt(robot.substring(1));

        Drive drive = new Drive(
                yard.events(pose -> Map.of(ANTENNA_X, antenna.applyAsDouble(pose.robot()))), CALIBRATE, 40, null);

        assertThat(drive.last().calibrations().present())
                .hasSize(40)
                .allSatisfy(own -> assertEstimates(own, ANTENNA_X, antenna.applyAsDouble(own.robot())));
    }

    @ParameterizedTest
    @CsvSource({"100, false", "100, true", "20000, false"})
    void whatWasLearntOutlastsRetiringAndRestartsAndNewWheelsAreFollowed(int history, boolean robust) {
        Yard yard = new Yard(1, 45 * LAP, Sense.TAGS);
        List<Event> events = yard.events(pose -> Map.of(TURN_SCALE, pose.id() < 25 * LAP ? 0.9 : 1.05, SENSOR_X, 0.3));
        EstimatorOptions options = CALIBRATE.withHistory(history).withRobust(robust);

        Drive drive = new Drive(events, options, 10, null);
        Drive restarted = new Drive(events, options, 10, new Random(1));

        assertEstimates(
                drive.reports.get(24 * LAP / 10).calibrations().present().get(0), TURN_SCALE, 0.9);
        assertEstimates(calibration(drive, 0), TURN_SCALE, 1.05);
        assertEstimates(calibration(drive, 0), SENSOR_X, 0.3);
        assertThat(yard.error(drive, 44 * LAP))
                .isLessThan(1.35
                                * yard.error(
                                        new Drive(yard.events(Map.of()), options.withCalibrate(false), 10, null),
                                        44 * LAP)
                        + 0.05);
        assertThat(findings(drive)).map(Finding::kind).containsExactly(Finding.Kind.MISCALIBRATED);
        assertThat(restarted.reports)
                .map(BatchReport::calibrations)
                .isEqualTo(drive.reports.stream().map(BatchReport::calibrations).toList());
        assertThat(restarted.published).isEqualTo(drive.published);
    }
}
