package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ChangelogTimerTest {
    private final MockClock clock = new MockClock();
    private final SimpleMeterRegistry meters = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);
    private final ChangelogTimer timer = new ChangelogTimer(meters);

    @Test
    void theOldestRestoreShowsUntilItEndsOrItsPartitionMovesAway() {
        TopicPartition first = new TopicPartition("changelog", 0);
        TopicPartition second = new TopicPartition("changelog", 1);
        timer.onRestoreStart(first, "store", 0, 100);
        clock.addSeconds(70);
        timer.onRestoreStart(second, "store", 0, 100);
        clock.addSeconds(5);
        assertThat(restoringSeconds()).isEqualTo(75);

        timer.onRestoreEnd(first, "store", 100);
        assertThat(restoringSeconds()).isEqualTo(5);

        timer.onRestoreSuspended(second, "store", 40);
        assertThat(restoringSeconds()).isZero();
        assertThat(meters.get("isoline.changelog.restore").timer().totalTime(TimeUnit.SECONDS))
                .isEqualTo(75);
    }

    private double restoringSeconds() {
        return meters.get("isoline.changelog.restoring").timeGauge().value(TimeUnit.SECONDS);
    }
}
