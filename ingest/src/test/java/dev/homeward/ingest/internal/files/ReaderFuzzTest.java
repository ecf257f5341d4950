package dev.homeward.ingest.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.ingest.internal.graph.Noise;
import dev.homeward.ingest.internal.tables.Truth;
import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.internal.Envelope;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.WithNull;

/** Damages sound files at random. Each reader must give events or a message fit to print, and nothing else. */
class ReaderFuzzTest {
    private static final String POSE =
            "{\"type\":\"pose\",\"robot\":\"r\",\"id\":0,\"x\":0,\"y\":0,\"theta\":0,\"fixed\":true}";
    private static final String CLOSURE = "{\"type\":\"closure\",\"map\":\"m\",\"robot\":\"r\",\"from\":9,\"to\":3,"
            + "\"dx\":0.1,\"dy\":0,\"dtheta\":0.02,\"cov\":[1e-3,0,0,1e-3,0,4e-4],\"repeat\":1}";
    private static final String HOMING =
            "{\"type\":\"homing\",\"robot\":\"r\",\"from\":1,\"to\":0,\"bearing\":1.5,\"bearing_sigma\":0.05}";

    private static final List<String> EVENTS =
            Stream.concat(Stream.of(POSE, CLOSURE, HOMING), """
                    {"type":"prior","robot":"r","id":7,"x":456012.3,"y":54300.9,"cov":[2,0.5,2]}
                    {"type":"prior","robot":"r","id":7,"theta":1,"sigma":[0.1]}
                    {"type":"sighting","robot":"r","from":7,"landmark":12,"bearing":0.4,"bearing_sigma":0.02}
                    {"type":"sighting","robot":"r","from":7,"landmark":"t","dx":1,"dy":2,"dtheta":3,"sigma":[1,1,1]}
                    {"type":"landmark","map":"m","landmark":"dock","x":0,"y":0,"theta":0,"fixed":true}
                    {"type":"release","robot":"r","id":7}
                    """.lines()).toList();

    private static final List<String> FILES = List.of(
            String.join("\n", EVENTS), "[\n" + String.join(",\n", POSE, CLOSURE, HOMING) + "\n]", """
            {"type":"recording","version":1}
            {"type":"settings","window":5,"history":9,"method":"reduced","rotation_cost":"dot","gamma":1,\
            "min_distance":0,"max_iterations":9,"warm_start":true,"robust":false}
            {"type":"rejected","kind":"malformed","reason":"not JSON","text":"?","base64":"/w=="}
            {"type":"batch","map":"r","seq":1}
            """, """
            VERTEX_SE2 0 0 0 0
            VERTEX_SE2 2 1 1 1
            FIX 0 2
            EDGE_SE2 0 1 1.5 0 0.3 40 -7 1 300 2 900
            EDGE2 2 1 1 0.1 0 10 1 20 30 2 3
            EDGE_SE2 0 2 2 0 0 1 0 0 1 0 0
            """, """
            VERTEX_XY 7 1 1
            FIX 7
            EDGE_PRIOR_SE2 0 5 6 1 4 1 0 4 0 9
            EDGE_PRIOR_SE2_XY 2 5 6 4 1 4
            EDGE_SE2_XY 1 7 3 4 4 0 16
            EDGE_BEARING_SE2_XY 2 7 0.5 4
            EDGE_SE2_SWITCHABLE 0 2 3 2 0 0 1 0 0 1 0 1
            EQUIV 1 2
            """, """
            ODOMETRY 0 1 1 0 2 4 1 0 5 1 2
            LANDMARK 1 2 1 1 4 1 5
            BR 1 2 0.25 7 0.1 0.2
            EDGE2 1 3 1 0 2 4 1 0 5 1 2
            """);

    /** Separated by spaces. */
    private static final List<String> SPLINTERS = List.of(
            ("\" \\ { } [ ] , : \n \r \t \0 # // /* */ - . e 0 -1 1e308 1e-320 1e999999999999 NaN -Infinity null true"
                            + " 9223372036854775808 \\u \\ud800 \u00ff \u00ef\u00bb\u00bf \u00ff\u00fe \u001f\u008b FIX")
                    .split(" ", -1));

    @Property(seed = "1", tries = 5000)
    void aDamagedRecordIsAnEventOrARefusal(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = damage(EVENTS.get(random.nextInt(EVENTS.size())), random);

        assertParsedOrExplained(bytes);
    }

    @Property(seed = "2", tries = 2000)
    void randomBytesAreARefusal(@ForAll byte[] bytes) {
        assertThat(assertParsedOrExplained(bytes)).isInstanceOf(Input.Refused.class);
    }

    @Property(seed = "3", tries = 6000)
    void aDamagedFileIsReadOrRefusedWithACause(@ForAll long seed, @ForAll @WithNull(0.25) Noise noise) {
        Random random = new Random(seed);
        byte[] bytes = damage(FILES.get(random.nextInt(FILES.size())), random);
        try {
            ReadFile file = ReadFile.of(new ByteArrayInputStream(bytes), noise);
            assertThat(file.complaints()).allMatch(complaint -> complaint.matches("(?s)[1-9]\\d*: .*"));
        } catch (IOException e) {
            assertPrintable(e.getMessage());
        }
    }

    @Property(seed = "4", tries = 1000)
    void aDamagedTableIsReadOrRefusedWithACause(@ForAll long seed) {
        byte[] bytes = damage("robot,id,x,y,theta\n\"a,b\",0,1.5,2,0\nr,1,3,4,0.1\n", new Random(seed));
        try {
            Truth truth = Truth.read(new NamedInput("sample", new ByteArrayInputStream(bytes), 0));
            assertThat(truth.find("m", "r", 77, 0)).isNull();
        } catch (IOException e) {
            assertPrintable(e.getMessage());
        }
    }

    private static Input.Parsed assertParsedOrExplained(byte[] bytes) {
        Input.Parsed parsed = new EventParser().parse(new Envelope(0, 1, bytes));
        if (parsed instanceof Input.Refused refused) {
            assertPrintable(refused.refusal().message());
            assertThat(refused.refusal().source().bytes()).isEqualTo(bytes);
        }
        return parsed;
    }

    private static void assertPrintable(String message) {
        assertThat(message).hasSizeBetween(10, 300).doesNotContainPattern("\\p{Cntrl}|Exception|Feature|Source:");
    }

    private static byte[] damage(String sound, Random random) {
        StringBuilder text = new StringBuilder(sound);
        for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
            int start = random.nextInt(text.length() + 1);
            int end = Math.min(text.length(), start + random.nextInt(random.nextBoolean() ? 3 : 30));
            String splinter = switch (random.nextInt(5)) {
                case 0 -> "";
                case 1 -> String.valueOf((char) random.nextInt(256));
                case 2 -> text.substring(start, end).repeat(1 + random.nextInt(40));
                default -> SPLINTERS.get(random.nextInt(SPLINTERS.size()));
            };
            text.replace(start, end, splinter);
        }
        return text.toString().getBytes(ISO_8859_1);
    }
}
