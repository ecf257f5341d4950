package dev.homeward.ingest.internal.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TruthTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "robot,id,x,y,theta\nr,7,1.5,-2,0.1",
                "map,robot,id,time,x,y,theta\r\nm,r,7,,1.5,-2,0.1\r\n,,,,,,\r\n",
                "\ufeffsep=;\nRun of Monday\n\nRobot;ID;X;Y\nr;7;1,5;-2",
                "\tid\ty\tx\n0\t7.0\t-2\t1.5",
                "# id, x, y\n# measured by hand\n 7 , \"1,5\" , \"-2\" ,",
                "id,x,y\n7,1.5,-2\nid,x,y\n7,1.5,-2"
            })
    void aTableIsReadHoweverItWasSaved(String table) throws IOException {
        Truth truth = read(table);

        assertThat(truth.find("m", "r", 7, 0)).extracting(Pose2::x, Pose2::y).containsExactly(1.5, -2.0);
        assertThat(truth.find("m", "r", 8, 0)).isNull();
    }

    @Test
    void namesTellPosesApart() throws IOException {
        Truth truth = read("map,robot,id,x,y\n#1,\" a\"\"b,c\",0,1,0\n#1,'=1+1,0,2,0\n#2,'=1+1,0,3,0");

        assertThat(truth.find("#1", " a\"b,c", 0, 0).x()).isEqualTo(1);
        assertThat(truth.find("#1", "=1+1", 0, 0).x()).isEqualTo(2);
        assertThat(truth.find("#2", "=1+1", 0, 0).x()).isEqualTo(3);
        assertThat(truth.find("#3", "=1+1", 0, 0)).isNull();
    }

    @Test
    void aTableThatCouldBeMisreadIsRefusedWithItsLine() {
        assertThatIOException()
                .isThrownBy(() -> read("robot,id,x,y\n\"a\nb\",0,1,2"))
                .withMessageContaining("span lines");
        assertThatIOException().isThrownBy(() -> read("0,1,2")).withMessageContaining("no header");
        assertThatIOException()
                .isThrownBy(() -> read("id,x,y\n0,1,5,2,5"))
                .withMessageContaining("line 2: it has 5 cells");
        assertThatIOException()
                .isThrownBy(() -> read("id,x,y\n\n0,n/a,2"))
                .withMessageContaining("line 3: 'x' must be a finite number, but is 'n/a'");
        assertThatIOException()
                .isThrownBy(() -> read("id,x,y\n0,1,2\n0,1,3"))
                .withMessageContaining("line 3: pose 0 is given twice");
    }

    private static Truth read(String table) throws IOException {
        return Truth.read(new NamedInput("truth.csv", new ByteArrayInputStream(table.getBytes(UTF_8)), 0));
    }
}
