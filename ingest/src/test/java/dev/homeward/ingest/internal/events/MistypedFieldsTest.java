package dev.homeward.ingest.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.solver.internal.Envelope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MistypedFieldsTest {
    private static final String MOTION = "'from':0,'to':1,'dx':1,'dy':0,'dtheta':0,'sigma':[1,1,1]";
    private static final Map<String, String> EVENTS = Map.of(
            "pose", "'pose','id':0,'x':0,'y':0,'theta':0",
            "odometry", "'odometry'," + MOTION,
            "closure", "'closure'," + MOTION,
            "homing", "'homing','from':0,'to':1,'bearing':1,'bearing_sigma':1",
            "prior", "'prior','id':0,'x':0,'y':0,'sigma':[1,1]",
            "bearing", "'sighting','from':0,'landmark':7,'bearing':1,'bearing_sigma':1",
            "offset", "'sighting','from':0,'landmark':7,'dx':1,'dy':1,'sigma':[1,1]",
            "landmark", "'landmark','landmark':7,'x':0,'y':0",
            "survey", "'survey','landmark':7,'x':0,'y':0",
            "end", "'end'");

    private final List<String> warnings = new ArrayList<>();
    private final MistypedFields check = new MistypedFields(warnings::add);
    private final EventParser parser = new EventParser();

    private Input.Accepted send(String kind, String moreFields) {
        String json = "{'robot':'r','type':" + EVENTS.get(kind) + (moreFields.isEmpty() ? "" : ",") + moreFields + "}";
        var accepted = (Input.Accepted)
                parser.parse(new Envelope(0, 1, json.replace('\'', '"').getBytes(UTF_8)));
        check.check(accepted);
        return accepted;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            closure  | 'toRobot':'b'        | send 'to_robot'
            homing   | 'To-Robot':'b'       | send 'to_robot'
            closure  | 'to_robto':'b'       | send 'to_robot'
            closure  | 'repeats':1          | send 'repeat'
            pose     | 'Fixed':true         | send 'fixed'
            landmark | 'fixd':true          | send 'fixed'
            pose     | 'MAP':'hall'         | send 'map'
            odometry | 'Time':3             | send 'time'
            odometry | 'distanceSigma':1    | send 'distance_sigma'
            prior    | 'heading':1          | send 'theta'
            prior    | 'thetha':1           | send 'theta'
            offset   | 'heading':1          | send 'dtheta'
            offset   | 'theta':1            | send 'dtheta'
            homing   | 'heading':1          | send 'compass'
            bearing  | 'range':1            | send 'distance'
            survey   | 'covariance':[1,0,1] | send 'cov'
            survey   | 'std':0.1            | send 'sigma'
            prior    | 'z':1                | maps are flat
            landmark | 'sigma':[1,1]        | send a 'survey'
            landmark | 'Sigma':0.1          | send a 'survey'
            landmark | 'revision':2         | send a 'survey'
            pose     | 'cov':[1,0,0,1,0,1]  | send a 'prior'
            homing   | 'sigma':[1,1]        | 'bearing_sigma'
            homing   | 'compass_sigma':1    | beside a 'compass'
            prior    | 'fixed':true         | send a 'pose' with 'fixed'
            bearing  | 'to_robot':'b'       | to join two poses
            """)
    void aSlipIsNamedWithWhatToSendAndTheEventKeepsItsMeaning(String kind, String field, String advice) {
        assertThat(send(kind, field).event()).isEqualTo(send(kind, "").event());
        assertThat(warnings).singleElement().asString().contains("map 'r'", field.split(":", 2)[0], advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            odometry | 'battery':0.9,'seq':1,'stamp':2,'frame_id':'odom','speed':1,'rssi':3,'zone':'a','':1
            odometry | 'id':'a3f','_id':1,'@type':'x','heading':1,'range':1,'covariance':[1]
            prior    | 'datum':[52,8],'fix':3,'accuracy':2,'beta':1,'extra':{'z':1,'Fixed':true}
            pose     | 'from':'gps','heading':90,'fixed':true,'Fixed':true
            pose     | 'z':null,'Fixed':null,'sigma':null
            homing   | 'compass':null,'compass_sigma':1,'instance':4
            offset   | 'range':1.4,'angle':0.8
            survey   | 'cov':[1,0,1],'std':1,'time':1
            end      | 'map':'hall','idle_since':1772375400500,'time':1
            """)
    void aUsersOwnFieldsDrawNoWarning(String kind, String fields) {
        send(kind, fields);

        assertThat(warnings).isEmpty();
    }

    @Test
    void eachMapAndFieldIsToldOnce() {
        for (int round = 0; round < 3; round++) {
            send("closure", "'map':'a','toRobot':'b','z':1");
            send("homing", "'map':'a','toRobot':'c'");
            send("closure", "'map':'b','toRobot':'b'");
        }

        assertThat(warnings)
                .hasSize(3)
                .startsWith("map 'a': the field 'toRobot' of its closure event is ignored; send 'to_robot'");
    }

    @Test
    void aKeyCannotBreakTheLineOfItsWarning() {
        send("closure", "'to\\n\\u001b{}%robot':'b'");

        assertThat(warnings).singleElement().asString().contains("'to??{}%robot'");
    }

    @Test
    void theWarningsEndAtALimitAndSaySo() {
        for (int map = 0; map < MistypedFields.MOST_WARNINGS + 10; map++) {
            send("pose", "'map':'m" + map + "','z':1");
        }

        assertThat(warnings)
                .hasSize(MistypedFields.MOST_WARNINGS)
                .last()
                .asString()
                .contains("the last warning");
    }
}
