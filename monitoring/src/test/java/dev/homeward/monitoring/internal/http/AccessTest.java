package dev.homeward.monitoring.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
    private static final String TOKEN = "s3cret:token";
    private static final List<String> GUARDED = List.of(
            "/", "/metrics", "/api/maps", "/api/maps/m/poses", "/dashboard/overview", "/health/live/../../api/maps");

    @Test
    void aTokenGuardsAllButTheHealthRoutes() throws IOException {
        try (var worker = new TestServer(new HttpSettings(HttpSettings.LOOPBACK, 0, TOKEN, false))) {
            for (String target : GUARDED) {
                TestServer.Reply reply = worker.get(target);
                assertThat(reply.status()).as(target).isEqualTo(401);
                assertThat(reply.header("WWW-Authenticate")).startsWith("Basic");
            }
            assertThat(worker.get("/health/live").status()).isEqualTo(200);
            assertThat(worker.get("/health/ready").status()).isEqualTo(503);
        }
    }

    @Test
    void theTokenPassesAsBearerOrAsPasswordAndNothingElseDoes() throws IOException {
        try (var worker = new TestServer(new HttpSettings(HttpSettings.LOOPBACK, 0, TOKEN, false))) {
            for (String right :
                    List.of("Bearer " + TOKEN, "bearer  " + TOKEN, basic("anyone:" + TOKEN), basic(":" + TOKEN))) {
                var reply = TestServer.read(worker.send("GET", "/metrics", "fleet.example", "Authorization: " + right));
                assertThat(reply.status()).as(right).isEqualTo(200);
            }
            for (String wrong : List.of(
                    "",
                    TOKEN,
                    "Bearer",
                    "Bearer s3cret",
                    "Bearer " + TOKEN + "x",
                    "Basic !",
                    basic("anyone:"),
                    "Digest " + TOKEN)) {
                assertThat(worker.get("/metrics", "Authorization: " + wrong).status())
                        .as(wrong)
                        .isEqualTo(401);
            }
        }
    }

    @Test
    void withoutATokenOnlyLocalHostNamesAreAnswered() throws IOException {
        try (var worker = new TestServer(HttpSettings.loopback(0))) {
            for (String local : List.of("localhost:9000", "LOCALHOST", "127.0.0.1:8080", "[::1]:8080", "a.localhost")) {
                assertThat(status(worker, "/api/maps", local)).as(local).isEqualTo(200);
            }
            for (String foreign :
                    List.of("site.example", "localhost.example:8080", "127.0.0.1.example", "notlocalhost")) {
                for (String target : GUARDED) {
                    assertThat(status(worker, target, foreign))
                            .as(foreign + target)
                            .isEqualTo(403);
                }
                assertThat(status(worker, "/health/live", foreign)).isEqualTo(200);
            }
        }
    }

    @Test
    void theOptOutAnswersUnderAnyName() throws IOException {
        try (var worker = new TestServer(new HttpSettings(HttpSettings.LOOPBACK, 0, null, true))) {
            assertThat(status(worker, "/api/maps", "fleet.example")).isEqualTo(200);
        }
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            0.0.0.0,   8080,  ,      false, --http-token
            ::,        8080,  ,      false, --http-no-auth
            '',        8080,  ,      true,  --http-host
            127.0.0.1, 65536, ,      false, --http-port
            0.0.0.0,   8080,  '',    false, --http-token
            0.0.0.0,   8080,  'a b', false, --http-token
            0.0.0.0,   8080,  t,     true,  contradict
            """)
    void unsafeOrContradictorySettingsAreRefused(String host, int port, String token, boolean open, String hint) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new HttpSettings(host, port, token, open))
                .withMessageContaining(hint);
    }

    @Test
    void settingsNeverPrintTheToken() {
        assertThat(new HttpSettings("0.0.0.0", 8080, TOKEN, false)).hasToString("0.0.0.0:8080");
    }

    private static int status(TestServer worker, String target, String host) throws IOException {
        return TestServer.read(worker.send("GET", target, host)).status();
    }

    private static String basic(String userAndPassword) {
        return "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
    }
}
