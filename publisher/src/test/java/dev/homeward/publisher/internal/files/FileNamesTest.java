package dev.homeward.publisher.internal.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class FileNamesTest {
    @Test
    void aPlainNameStaysAndOthersAreEncoded() {
        FileNames names = new FileNames();

        assertThat(List.of("robot-1.a", "../x", "-rf", "NUL", "扫", "ROBOT-1.A"))
                .map(name -> names.claim(name, ".tum"))
                .containsExactly(
                        "robot-1.a.tum", "%2E.%2Fx.tum", "%2Drf.tum", "%4EUL.tum", "%E6%89%AB.tum", "ROBOT-1.A~2.tum");
    }

    @Test
    void aReservedNameIsNeverHandedOut() {
        FileNames names = new FileNames();
        names.reserve("robot~2.g2o");

        assertThat(List.of(names.claim("robot", ".g2o"), names.claim("robot", ".g2o")))
                .containsExactly("robot.g2o", "robot~3.g2o");
    }

    @Property(seed = "1", tries = 200)
    void namesAreShortDistinctAndInsideTheFolder(
            @ForAll List<@StringLength(min = 1, max = 256) @Chars({'a', 'A', '.', '/', '~', '2', '扫'}) String> texts) {
        FileNames names = new FileNames();

        assertThat(texts)
                .map(text -> names.claim(text, ".tum").toLowerCase(Locale.ROOT))
                .doesNotHaveDuplicates()
                .allMatch(name -> name.matches("[a-z0-9%][a-z0-9%.~]{1,140}"));
    }
}
