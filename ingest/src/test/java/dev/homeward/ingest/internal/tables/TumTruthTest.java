package dev.homeward.ingest.internal.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TumTruthTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.5 1.5 -2 0 0 0 0.6 0.8\n11.5 3 4 0 0 0 0 1\n",
                "11.5 3 4 0 0 0 0 1\r10.5 1.5 -2 0 0 0 -0.6 -0.8",
                "\ufeff# ground truth\r\n# timestamp tx ty tz qx qy qz qw\r\n\r\n  10.5\t1.5\t-2\t0\t0\t0\t0.6\t0.8 # start\r\n11.5 3 4 0 0 0 0 1",
                "Run of Monday\ntimestamp,x,y,z,qx,qy,qz,qw\n10.5,1.5,-2,0,0,0,0.6,0.8\ntimestamp,x,y,z,qx,qy,qz,qw\n11.5,3,4,0,0,0,0,1,\n,,,,,,,",
                "y [m];x [m];speed;Time (s);qx;qy;qz;qw\n-2;1,5;fast;10,5;0;0;0,6;0,8\n4;3;slow;11,5;0;0;0;1",
                "1.05e1, 1.5, -2, 0, 0, 0, .6, .8\n11.5, 3, 4, 0, 0, 0, 0, 1",
                "sep=;\n10,5;1,5;-2;0;0;0;0,6;0,8\n11,5;3;4;0;0;0;0;1",
                "\"10,5\",\"1,5\",\"-2\",0,0,0,\"0,6\",\"0,8\"\n\"11.5\" \"3\" \"4\" 0 0 0 0 1",
                "#timestamp,p_x,p_y,p_z,q_w,q_x,q_y,q_z\n10.5,1.5,-2,0,0.8,0,0,0.6\n11.5,3,4,0,1,0,0,0"
            })
    void aTrajectoryIsReadHoweverItWasSaved(String text) throws IOException {
        Truth truth = read(text);

        assertThat(truth.size()).isEqualTo(2);
        assertThat(truth.find("m", "r", 0, 10.5))
                .isEqualTo(new Pose2(1.5, -2, StrictMath.atan2(2 * 0.8 * 0.6, 0.8 * 0.8 - 0.6 * 0.6)));
        assertThat(truth.find("m", "r", 0, 11.5)).isEqualTo(new Pose2(3, 4, 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "# format: timestamp tx ty tz qw qx qy qz",
                "# each line is t x y z qw qx qy qz, in the frame of the hall",
                "# seq t x y z qx qy qz speed qw was the old layout\n# t x y z qw qx qy qz",
                "sec x y z qw qx qy qz",
                "time_s pos_x pos_y pos_z rot_w rot_x rot_y rot_z",
                "% time x y z w x y z",
                "#timestamp [s],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z []",
                "time,pose.position.x,pose.position.y,pose.position.z,pose.orientation.w,pose.orientation.x,pose.orientation.y,pose.orientation.z"
            })
    void aHeaderGivesTheOrderHoweverItIsWorded(String header) throws IOException {
        Pose2 pose = read(header + "\n10.5 1.5 -2 7 0.8 0 0 0.6").find("m", "r", 0, 10.5);

        assertThat(pose).isEqualTo(new Pose2(1.5, -2, StrictMath.atan2(2 * 0.8 * 0.6, 0.8 * 0.8 - 0.6 * 0.6)));
    }

    @Test
    void aPoseTakesTheRowOfItsTimeOrLiesBetweenTwoThatAreClose() throws IOException {
        Truth truth = read("0 0 0 0 0 0 0.995 0.1\n0.2 2 4 0 0 0 -0.995 0.1\n1 9 9 0 0 0 0 0");

        assertThat(truth.find("m", "r", 0, 0.209).x()).isEqualTo(2);
        Pose2 between = truth.find("m", "r", 0, 0.1);
        assertThat(between.y()).isCloseTo(2, within(1e-12));
        assertThat(Math.abs(between.theta())).isCloseTo(Math.PI, within(1e-12));
        assertThat(truth.find("m", "r", 0, 1).theta()).isNaN();
        for (double time : new double[] {-0.02, 0.6, 1.02}) {
            assertThat(truth.find("m", "r", 0, time)).isNull();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0 0 0 0 0 0 0 1;1 0 0 0 0 0     | line 2: a TUM pose is 8 finite numbers",
                "n/a 0 0 0 0 0 0 1;1 0 0 0 0 0 0 1 | line 1: a TUM pose is 8 finite numbers",
                "#DIV/0! 0 0 0 0 0 0 1;1 0 0 0 0 0 0 1 | line 1: a TUM pose is 8 finite numbers",
                "# t x y qw qx qy qz;0 0 0 0 1 0 0 0 | line 2: the header names 7 columns",
                "0 nan 0 0 0 0 0 1;1 0 0 0 0 0 0 1 | line 1: a TUM pose is 8 finite numbers",
                "0 0 0 0 0 0 0 1;1 2 3 4 5 6 7 8 | line 2: its last four numbers are no unit quaternion",
                "0 0 0 0 0 0 0 1;0 1 0 0 0 0 0 1 | given twice",
                "1 0 0 0 0 1 0 0 0 0 1 0         | nor is it a TUM trajectory",
                "% nothing;# at all              | nor is it a TUM trajectory"
            })
    void whatCouldBeMisreadIsRefused(String lines, String cause) {
        assertThatIOException()
                .isThrownBy(() -> read(lines.replace(';', '\n')))
                .withMessageContainingAll("truth.tum", cause.strip());
    }

    private static Truth read(String text) throws IOException {
        return Truth.read(new NamedInput("truth.tum", new ByteArrayInputStream(text.getBytes(UTF_8)), 0));
    }
}
