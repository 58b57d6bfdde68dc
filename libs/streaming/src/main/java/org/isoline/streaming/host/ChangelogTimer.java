package org.isoline.streaming.host;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateRestoreListener;

/** Times how long a partition's store takes to be read back from its changelog, and shows a restore that is stuck. */
final class ChangelogTimer implements StateRestoreListener {
    private final Timer timer;
    private final Clock clock;
    private final Map<TopicPartition, Long> started = new ConcurrentHashMap<>();

    ChangelogTimer(MeterRegistry registry) {
        timer = Timer.builder("isoline.changelog.restore")
                .description("Reading a partition's store back from its changelog")
                .register(registry);
        clock = registry.config().clock();
        TimeGauge.builder("isoline.changelog.restoring", this, TimeUnit.NANOSECONDS, ChangelogTimer::longestNanos)
                .description("The age of the oldest restore that is under way")
                .register(registry);
    }

    private double longestNanos() {
        return started.values().stream()
                .mapToLong(start -> clock.monotonicTime() - start)
                .max()
                .orElse(0);
    }

    @Override
    public void onRestoreStart(TopicPartition partition, String store, long startOffset, long endOffset) {
        started.put(partition, clock.monotonicTime());
    }

    @Override
    public void onBatchRestored(TopicPartition partition, String store, long batchEndOffset, long restored) {}

    @Override
    public void onRestoreEnd(TopicPartition partition, String store, long restored) {
        Optional.ofNullable(started.remove(partition))
                .ifPresent(start -> timer.record(clock.monotonicTime() - start, TimeUnit.NANOSECONDS));
    }

    @Override
    public void onRestoreSuspended(TopicPartition partition, String store, long restored) {
        started.remove(partition);
    }
}
