package dev.homeward.app.internal.monitoring;

import static dev.homeward.app.internal.monitoring.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.homeward.monitoring.internal.LoopMonitor;
import dev.homeward.monitoring.internal.Monitor;
import dev.homeward.monitoring.internal.health.LoopState;
import dev.homeward.monitoring.internal.http.HttpSettings;
import dev.homeward.monitoring.internal.http.MonitorServer;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.MapStats;
import dev.homeward.solver.internal.SolveReport;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** What the page says in states that are slow to bring about in a pipeline. The tests report in the loop's place. */
@EnabledIf(value = Browser.IS_EXPECTED, disabledReason = Browser.ABSENT)
class DashboardStatesTest {
    private static final MapStats STATS = new MapStats(1, 10, 9, 0, 0, 1, 0, 0, 0);

    @AutoClose
    static Browser browser;

    private final Vertx vertx = Vertx.vertx();
    private final Monitor monitor = new Monitor();
    private final LoopMonitor loop = monitor.newLoop("loop-0");
    private MonitorServer server;

    @BeforeAll
    static void startBrowser(@TempDir Path downloads) throws IOException {
        browser = new Browser(downloads);
    }

    @BeforeEach
    void startServer() throws IOException {
        browser.reset();
        loop.state(LoopState.RUNNING);
        server = MonitorServer.start(vertx, monitor, HttpSettings.loopback(0));
    }

    @AfterEach
    void stopServer() {
        server.close();
        vertx.close().await();
    }

    @Test
    void aNewWorkerSaysThatItHasNoDataAndWhoseMapsItShows() {
        browser.open(server.url());
        browser.awaitText("#fleet-verdict", "No data yet");
        browser.awaitText(".masthead", "This worker’s maps", "Live");
        assertThat(browser.consoleErrors()).isEmpty();
    }

    @Test
    void theHeadlineNamesWhatIsWrongWithTheWorker() {
        loop.mapRestored("m", 1, STATS);
        browser.open(server.url());
        browser.awaitText("#fleet-verdict", "The map is healthy");
        eventually(() -> {
            loop.latency(20_000);
            assertThat(browser.texts("#fleet-headline")).containsExactly("Results are late");
        });
        loop.lag(25_000);
        browser.awaitText("#fleet-verdict", "The worker is behind", "25,000 records");
        loop.state(LoopState.BROKER_UNREACHABLE);
        browser.awaitText("#fleet-verdict", "The worker is not ready", "loop-0 cannot reach the broker");
        loop.failed("fenced");
        browser.awaitText("#fleet-verdict", "The worker is stuck", "fenced");
        browser.openMap(server.url(), "m");
        browser.awaitText(".masthead", "Worker stuck");
    }

    @Test
    void oneDivergingMapOfTenThousandComesFirstAndKeepsTheFocusAsRowsMove() {
        for (int i = 1; i <= 10_000; i++) {
            loop.mapRestored("r" + i, 1, STATS);
        }
        browser.open(server.url());
        browser.awaitText("#fleet-verdict", "All 10,000 maps are healthy");
        browser.press("/", Keys.ARROW_DOWN, Keys.ARROW_DOWN);

        loop.batch(diverged("r7341"), 0);
        browser.awaitText("#fleet-verdict", "1 of 10,000 maps is failing");
        assertThat(browser.texts("#map-rows a")).startsWith("r7341", "r1", "r2");
        assertThat(browser.evaluate("return document.activeElement.innerText")).isEqualTo("r2");

        browser.find("#next-page").click();
        browser.awaitText("#page-range", "16–30 of 10,000");
        browser.find("#fleet-incidents a").click();
        browser.awaitText("#map-page", "r7341", "Diverging", "the last good estimate was kept");
    }

    @Test
    void thePageSaysWhenItIsDisconnectedAndRecoversByItself() throws IOException {
        browser.open(server.url());
        browser.awaitText("#connection", "Live");
        int port = server.port();
        server.close();
        browser.awaitText("#disconnected", "Disconnected", "The figures are from");

        server = MonitorServer.start(vertx, monitor, HttpSettings.loopback(port));
        browser.awaitText("#connection", "Live");
        eventually(() -> assertThat(browser.texts("#disconnected")).isEmpty());
    }

    @Test
    void aBrowserGetsInWithTheTokenAsItsPassword() throws IOException {
        loop.mapRestored("guarded", 1, STATS);
        try (var guarded =
                MonitorServer.start(vertx, monitor, new HttpSettings("127.0.0.1", 0, "open-sesame", false))) {
            browser.open(guarded.url().replace("//", "//anyone:open-sesame@"));
            browser.awaitText("#map-rows", "guarded");
            browser.find("#map-rows a").click();
            browser.awaitText("#map-totals", "Poses\n10");
        }
    }

    private static BatchReport diverged(String map) {
        var update = new Update(map, 2, 11, Update.Scope.MAP, Update.Status.DIVERGED, 3, 5, List.of());
        var solves = List.of(new SolveReport(update.scope(), update.status(), 3, 0, 0, Double.NaN));
        return new BatchReport(
                new FullUpdate(update),
                solves,
                1,
                0,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                0,
                STATS,
                false);
    }
}
