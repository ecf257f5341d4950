package dev.homeward.monitoring.internal.health;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MockClock;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HealthTest {
    private final MockClock clock = new MockClock();
    private final Health health = new Health(clock);

    @Test
    void aWorkerWithoutLoopsIsLiveButNotReady() {
        assertThat(health.whyNotLive()).isEmpty();
        assertThat(health.whyNotReady()).containsExactly("the worker is starting");
    }

    @ParameterizedTest
    @EnumSource(names = "RUNNING", mode = EnumSource.Mode.EXCLUDE)
    void oneLoopThatIsNotRunningMakesTheWorkerUnreadyButLeavesItLive(LoopState state) {
        running("a");
        LoopHealth loop = running("b");
        loop.state(state);
        assertThat(health.whyNotReady()).containsExactly("b " + state.description());
        assertThat(health.whyNotLive()).isEmpty();

        loop.state(LoopState.RUNNING);
        assertThat(health.whyNotReady()).isEmpty();
    }

    @Test
    void aProbeCanReportTheBrokerMissingWhileLoopsIdle() {
        running("a");
        health.brokerReachable(false);
        assertThat(health.whyNotReady()).containsExactly("the broker is unreachable");
        assertThat(health.whyNotLive()).isEmpty();
    }

    @Test
    void aSilentLoopIsStuckUntilItsNextHeartbeat() {
        LoopHealth busy = running("a");
        LoopHealth silent = running("b");
        clock.add(LoopHealth.STUCK_AFTER);
        assertThat(health.whyNotLive()).isEmpty();

        busy.heartbeat();
        clock.add(Duration.ofSeconds(1));
        assertThat(health.whyNotLive()).containsExactly("b has been stuck for 121 s");
        assertThat(health.whyNotReady()).isEqualTo(health.whyNotLive());

        silent.heartbeat();
        assertThat(health.whyNotLive()).isEmpty();
    }

    @Test
    void aStoppedLoopIsNotStuck() {
        running("a").state(LoopState.STOPPED);
        clock.add(Duration.ofHours(1));
        assertThat(health.whyNotLive()).isEmpty();
    }

    @Test
    void aFailedLoopStaysDead() {
        LoopHealth loop = running("a");
        loop.failed("not authorised");
        loop.state(LoopState.STOPPED);
        assertThat(health.whyNotLive()).containsExactly("a has failed: not authorised");
    }

    private LoopHealth running(String name) {
        LoopHealth loop = health.newLoop(name);
        loop.state(LoopState.RUNNING);
        return loop;
    }
}
