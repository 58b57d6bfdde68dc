package org.isoline.streaming.host;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateRestoreListener;

/** Times how long a partition's store takes to be read back from its changelog. */
final class ChangelogTimer implements StateRestoreListener {
    private final Timer timer;
    private final Map<TopicPartition, Timer.Sample> started = new ConcurrentHashMap<>();

    ChangelogTimer(MeterRegistry registry) {
        timer = Timer.builder("isoline.changelog.restore")
                .description("Reading a partition's store back from its changelog")
                .register(registry);
    }

    @Override
    public void onRestoreStart(TopicPartition partition, String store, long startOffset, long endOffset) {
        started.put(partition, Timer.start());
    }

    @Override
    public void onBatchRestored(TopicPartition partition, String store, long batchEndOffset, long restored) {}

    @Override
    public void onRestoreEnd(TopicPartition partition, String store, long restored) {
        Optional.ofNullable(started.remove(partition)).ifPresent(sample -> sample.stop(timer));
    }
}
