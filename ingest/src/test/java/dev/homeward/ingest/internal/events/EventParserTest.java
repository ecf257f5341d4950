package dev.homeward.ingest.internal.events;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.SteadyError;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapEvent;
import dev.homeward.solver.internal.RejectReason;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In this file's JSON a backtick stands for a double quote. */
class EventParserTest {
    private static final String ODOMETRY =
            "{`type`:`odometry`,`robot`:`r1`,`from`:0,`to`:1,`dx`:0.5,`dy`:0,`dtheta`:0.25,`sigma`:[0.1,0.2,0.3]}";

    private final EventParser parser = new EventParser();

    @Test
    void readsEveryTypeOfEvent() {
        assertThat(event(ODOMETRY))
                .isEqualTo(new MapEvent(
                        "r1",
                        new Event.Odometry("r1", 0, 1, new Pose2(0.5, 0, 0.25), Covariance.ofSigmas(0.1, 0.2, 0.3))));
        assertThat(event("{`type`:`pose`,`map`:`m`,`robot`:`r`,`id`:3,`time`:9,`x`:1,`y`:2,`theta`:3,`fixed`:true}"))
                .isEqualTo(new MapEvent(
                        "m", new Event.Pose(new PoseId("r", 3), new Pose2(1, 2, 3), true, OptionalDouble.of(9))));
        assertThat(event("{`type`:`homing`,`robot`:`r`,`from`:2,`to_robot`:`s`,`to`:2,`bearing`:1,`bearing_sigma`:0.1,"
                                + "`distance`:4,`distance_sigma`:0.5}")
                        .event())
                .isEqualTo(new Event.Homing(
                        new PoseId("r", 2),
                        new PoseId("s", 2),
                        new Reading(1, 0.1),
                        null,
                        new Reading(4, 0.5),
                        OptionalDouble.empty()));
        assertThat(event("{`type`:`closure`,`robot`:`r`,`from`:9,`to`:3,`dx`:1,`dy`:2,`dtheta`:3,`cov`:[4,1,2,5,3,6]}")
                        .event())
                .isEqualTo(new Event.Closure("r", 9, 3, new Pose2(1, 2, 3), new Covariance(4, 1, 2, 5, 3, 6)));
        assertThat(event("{`type`:`flush`,`map`:`m`}")).isEqualTo(new MapEvent("m", new Event.Flush()));
        assertThat(event("{`type`:`end`,`robot`:`r`}")).isEqualTo(new MapEvent("r", new Event.End()));
    }

    @Test
    void theNoiseOfAPriorOrASightingHasAValueForEachMeasuredAxis() {
        assertThat(ofRobot("`prior`,`id`:7,`x`:4,`y`:5,`sigma`:[2,2]"))
                .isEqualTo(Event.Prior.ofPosition("r", 7, 4, 5, 2));
        assertThat(ofRobot("`prior`,`id`:7,`theta`:1,`cov`:[4]")).isEqualTo(Event.Prior.ofHeading("r", 7, 1, 2));
        assertThat(ofRobot("`prior`,`id`:7,`x`:4,`y`:5,`cov`:[3,1,2]"))
                .isEqualTo(new Event.Prior("r", 7, new Pose2(4, 5, 0), new Covariance(3, 1, 0, 2, 0, 1e30)));
        assertThat(ofRobot("`sighting`,`from`:7,`landmark`:`tree`,`dx`:1,`dy`:2,`sigma`:[3,3]"))
                .isEqualTo(Event.OffsetSighting.ofPoint("r", 7, "tree", 1, 2, 3));
        assertThat(ofRobot("`sighting`,`from`:7,`landmark`:`t`,`distance`:2,`distance_sigma`:1,`x`:`?`"))
                .isEqualTo(new Event.Sighting("r", 7, "t", null, new Reading(2, 1)));
    }

    @Test
    void aSurveyIsExactUnlessItHasNoiseWhichALandmarkIgnores() {
        OptionalDouble none = OptionalDouble.empty();

        assertThat(event("{`type`:`survey`,`map`:`m`,`landmark`:4,`x`:3,`y`:9,`revision`:2}"))
                .isEqualTo(new MapEvent("m", new Event.Survey("4", 3, 9, none, null, 2)));
        assertThat(ofRobot("`survey`,`landmark`:`t`,`x`:3,`y`:8,`sigma`:[0.5,0.5]"))
                .isEqualTo(Event.Survey.ofPoint("t", 3, 8, 0.5));
        assertThat(ofRobot("`survey`,`landmark`:`t`,`x`:3,`y`:8,`theta`:1,`cov`:[4,1,2,5,3,6]"))
                .isEqualTo(new Event.Survey("t", 3, 8, OptionalDouble.of(1), new Covariance(4, 1, 2, 5, 3, 6), 0));
        assertThat(ofRobot("`landmark`,`landmark`:`t`,`x`:3,`y`:8,`fixed`:true,`sigma`:[1],`revision`:`b`"))
                .isEqualTo(new Event.Landmark("t", 3, 8, none, true));
    }

    @Test
    void aCalibrationMayCarryTheSigmasItWasPublishedWithAndItsFieldsAreFreeOnOtherEvents() {
        assertThat(
                        ofRobot(
                                "`calibration`,`antenna`:[0.3,0],`turn_scale`:`0.9`,`delay`:null,`sigma`:{`turn_scale`:0.01},`revision`:2"))
                .isEqualTo(
                        new Event.Calibration("r", Map.of(SteadyError.ANTENNA_X, 0.3, SteadyError.TURN_SCALE, 0.9), 2));
        assertThat(ofRobot("`leave`,`sensor`:{`name`:`lidar`},`delay`:[`x`]")).isEqualTo(new Event.Leave("r"));
    }

    @Test
    void aLeaveNeedsItsRobotAndASurveyItsMap() {
        assertThat(event("{`type`:`leave`,`robot`:`r`}")).isEqualTo(new MapEvent("r", new Event.Leave("r")));
        assertThat(event("{`type`:`leave`,`map`:`m`,`robot`:`r`}")).isEqualTo(new MapEvent("m", new Event.Leave("r")));
        assertThat(refusal("{`type`:`leave`,`map`:`m`}").refusal().message()).contains("'robot' is missing");
        assertThat(refusal("{`type`:`survey`,`landmark`:1,`x`:1,`y`:1}")
                        .refusal()
                        .message())
                .contains("'map' is missing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"7", "`7`", "7.0"})
    void aLandmarksNumberIsItsName(String name) {
        assertThat(ofRobot("`release`,`landmark`:" + name)).isEqualTo(new Event.ReleaseLandmark("7"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    `prior`,`id`:1,`sigma`:[1]                                     | 'x' and 'y', or 'theta', are missing
                    `prior`,`id`:1,`x`:1,`theta`:1,`sigma`:[1,1]                   | 'y' is missing
                    `prior`,`id`:1,`x`:1,`y`:1,`sigma`:[1,1,1]                     | 'sigma' must hold 2 numbers (x, y)
                    `prior`,`id`:1,`x`:1,`y`:1,`cov`:[1,0,0,1]                     | 'cov' must hold 3 numbers
                    `prior`,`id`:1,`x`:1,`y`:1,`cov`:[1,2,0.5]                     | its order is xx, xy, yy
                    `prior`,`id`:1,`theta`:1,`sigma`:0.1                           | 'sigma' must be an array
                    `sighting`,`from`:1,`landmark`:1                               | a sighting needs 'bearing'
                    `sighting`,`from`:1,`landmark`:1,`bearing`:1                   | 'bearing_sigma' is missing
                    `sighting`,`from`:1,`landmark`:1,`bearing`:1,`dx`:1,`dy`:1     | 'bearing' and 'dx' are both given
                    `sighting`,`from`:1,`landmark`:1,`distance`:1,`dtheta`:1       | 'distance' and 'dtheta' are both
                    `sighting`,`from`:1,`landmark`:1,`dtheta`:1,`sigma`:[1]        | 'dx' is missing
                    `landmark`,`landmark`:1.5,`x`:1,`y`:1                          | 'landmark' must be text in quotes or a whole
                    `landmark`,`landmark`:[1],`x`:1,`y`:1                          | but is an array
                    `landmark`,`landmark`:``,`x`:1,`y`:1                           | 'landmark' must not be empty
                    `survey`,`landmark`:1,`x`:1                                    | 'y' is missing
                    `calibration`,`turn_scale`:0                                   | 'turn_scale' is a factor from 0.01 to 100
                    `calibration`,`delay`:200                                      | 'delay' is 200.0, beyond the limit of 100
                    `calibration`,`delay`:[1]                                      | 'delay' must be a finite number
                    `calibration`,`delay`:1,`delay`:1                              | 'delay' is given twice
                    `calibration`,`antenna`:0.3                                    | 'antenna' must be an array of two numbers
                    `calibration`,`sensor`:[1,[2],3]                               | 'sensor' must be an array of three numbers
                    `calibration`,`turnScale`:0.9                                  | send 'turn_scale'
                    `calibration`,`antena`:[1,0]                                   | send 'antenna'
                    `survey`,`landmark`:1,`x`:1,`y`:1,`sigma`:[1,1,1]              | 'sigma' must hold 2 numbers (x, y)
                    `survey`,`landmark`:1,`x`:1,`y`:1,`theta`:1,`cov`:[1,0,1]      | 'cov' must hold 6 numbers
                    `survey`,`landmark`:1,`x`:1,`y`:1,`sigma`:[1,1],`cov`:[1,0,1]  | 'sigma' and 'cov' are both given
                    `survey`,`landmark`:1,`x`:1,`y`:1,`revision`:-1                | 'revision' must be from 0 to
                    `survey`,`landmark`:1,`x`:1,`y`:1,`revision`:1.5               | 'revision' must be a whole number
                    `keep`,`landmark`:1                                            | 'id' is missing
                    `release`                                                      | 'id' or 'landmark' is missing
                    `release`,`id`:1,`landmark`:1                                  | 'id' and 'landmark' are both given
                    """)
    void missingOrContradictoryFieldsAreNamed(String rest, String message) {
        assertThat(refusal("{`robot`:`r`,`type`:" + rest + "}").refusal().message())
                .contains(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    `dx`:0.5  | `dx`:`0.5`
                    `dx`:0.5  | `dx` : 5E-1
                    `dy`:0    | `dy`:-0.0
                    `to`:1    | `to`:`1`
                    `to`:1    | `to`:1.0
                    0.1,0.2   | `0.1`,` 0.2 `
                    `dy`:0    | `dy`:0,`time`:null,`map`:null,`cov`:null
                    `dy`:0    | `dy`:0,`extra`:{`dx`:[1,{`to`:2}]},`extra`:1
                    `dy`:0    | `dy`:0,`id`:`a3f-77`,`x`:[1,2]
                    `dy`:0    | `dy`:0,`to_robot`:`r1`
                    0.3]}     | 0.3]} // a comment
                    """)
    void anotherSpellingGivesAnEqualEvent(String clean, String other) {
        assertThat(event(ODOMETRY.replace(clean, other))).isEqualTo(event(ODOMETRY));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    `dx`:0.5,     | ""                       | 'dx' is missing
                    `dx`:0.5      | `dx`:null                | 'dx' must not be null
                    `dx`:0.5      | `dx`:NaN                 | 'dx' must be a finite number
                    `dx`:0.5      | `dx`:`NaN`               | 'dx' must be a finite number
                    `dx`:0.5      | `dx`:1e999               | 'dx' must be a finite number
                    `dx`:0.5      | `dx`:`0,5`               | 'dx' must be a finite number, but is '0,5'
                    `dx`:0.5      | `dx`:`1f`                | 'dx' must be a finite number
                    `dx`:0.5      | `dx`:[0.5]               | 'dx' must be a finite number, but is an array
                    `dx`:0.5      | `dx`:1.1e8               | limit of 1e8 m
                    `dx`:0.5      | `dx`:0.5,`dx`:0.6        | 'dx' is given twice
                    `to`:1        | `to`:0                   | 'from' and 'to' are both 0
                    `to`:1        | `to`:-1                  | 'to' must not be negative
                    `to`:1        | `to`:1.5                 | 'to' must be a whole number
                    `to`:1        | `to`:9223372036854775808 | 'to' must be a whole number
                    `to`:1        | `to`:1e999999999         | 'to' must be a whole number
                    `to`:1        | `to`:1,`to_robot`:`s`    | 'to_robot' is for homing and closure
                    `r1`          | 7                        | 'robot' must be text
                    `r1`          | ``                       | 'robot' must not be empty
                    `r1`          | `a\\u0007b`              | 'robot' must not contain control
                    `r1`          | `\\ud800`                | 'robot' is not valid Unicode
                    `odometry`    | `odom`                   | 'type' must be pose, odometry
                    [0.1,0.2,0.3] | [0,0.2,0.3]              | 'sigma' must be positive
                    [0.1,0.2,0.3] | [-1,0.2,0.3]             | 'sigma' must be positive
                    [0.1,0.2,0.3] | [0.1,0.2]                | 'sigma' must hold 3 numbers
                    [0.1,0.2,0.3] | [0.1,[1],0.3]            | 'sigma' must be a finite number
                    [0.1,0.2,0.3] | [1,1,1],`cov`:[1]        | 'sigma' and 'cov' are both given
                    `sigma`       | `sigmas`                 | 'sigma' or 'cov' is missing
                    `sigma`:[     | `cov`:[1,2,0,            | 'cov' is not positive definite
                    `sigma`:[     | `cov`:[0,0,0,            | 'cov' must have positive variances
                    `sigma`:[     | `cov`:[1,0,0,0,1,0,      | 'cov' must hold 6 numbers
                    """)
    void aBadValueIsRefusedWithTheNameOfItsField(String clean, String bad, String message) {
        Input.Refused refused = refusal(ODOMETRY.replace(clean, bad));

        assertThat(refused.refusal().reason()).isEqualTo(RejectReason.INVALID);
        assertThat(refused.refusal().message()).contains(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    ''                           | is empty
                    null                         | not a JSON object
                    [{`type`:`end`,`map`:`m`}]   | not a JSON object
                    {`type`:`end`,`map`:`m`      | cut short
                    {`type`:`end`,`map`:`m`} x   | text follows
                    {`type`:`end`,`map`:`m`}{}   | text follows
                    hello                        | not JSON
                    """)
    void whatIsNotOneObjectIsMalformed(String text, String message) {
        Input.Refused refused = refusal(text);

        assertThat(refused.refusal().reason()).isEqualTo(RejectReason.MALFORMED);
        assertThat(refused.refusal().message()).contains(message);
    }

    @Test
    void aLegacyCodePageIsNamedAsTheCause() {
        byte[] bytes = "{\"type\":\"end\",\"map\":\"Café 1\"}".getBytes(ISO_8859_1);

        Input.Refused refused = (Input.Refused) parser.parse(new Envelope(0, 1, bytes));

        assertThat(refused.refusal().message()).contains("save it as UTF-8");
    }

    @Test
    void theLargestIdIsReadExactly() {
        Event event =
                event(ODOMETRY.replace("`to`:1", "`to`:9223372036854775807")).event();

        assertThat(((Event.Odometry) event).to()).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void anEventMayHave64KiBAndNoMore() {
        String largest = ODOMETRY + " ".repeat(65_536 - ODOMETRY.length());

        assertThat(event(largest)).isEqualTo(event(ODOMETRY));
        assertThat(refusal(largest + " ").refusal().message()).contains("limit of 64 KiB");
    }

    @Test
    void anEventMayHave16LevelsAndNoMore() {
        String nested = "{`type`:`end`,`map`:`m`,`extra`:" + "[".repeat(15) + "]".repeat(15) + "}";

        assertThat(event(nested).map()).isEqualTo("m");
        assertThat(refusal(nested.replace("[]", "[[]]")).refusal().message()).contains("limit of 16 levels");
    }

    @Test
    void aNameMayHave256CharactersAndNoMore() {
        String name = "🤖".repeat(256);

        assertThat(event(ODOMETRY.replace("r1", name)).map()).isEqualTo(name);
        assertThat(refusal(ODOMETRY.replace("r1", name + "x")).refusal().message())
                .contains("limit of 256 characters");
    }

    @Test
    void aRefusalNamesItsMapOnlyIfThatNameIsValid() {
        assertThat(refusal(ODOMETRY.replace("`dx`", "`dz`")).map()).isEqualTo("r1");
        assertThat(refusal(ODOMETRY.replace("r1", "\\n")).map()).isNull();
        assertThat(refusal("?").map()).isNull();
    }

    private Event ofRobot(String typeAndFields) {
        return event("{`robot`:`r`,`type`:" + typeAndFields + "}").event();
    }

    private MapEvent event(String json) {
        Input.Parsed parsed = parse(json);
        assertThat(parsed).isInstanceOf(Input.Accepted.class);
        return ((Input.Accepted) parsed).event();
    }

    private Input.Refused refusal(String json) {
        return (Input.Refused) parse(json);
    }

    private Input.Parsed parse(String json) {
        return parser.parse(new Envelope(0, 1, json.replace('`', '"').getBytes(UTF_8)));
    }
}
