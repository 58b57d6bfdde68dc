package org.isoline.cli.system;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.isoline.schemas.Topics;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.TopicReader;

/** Measures for how long the last stage's output stands still on any partition, as a reader sees it. */
final class Pauses implements AutoCloseable {
    private final AtomicLong longestNanos = new AtomicLong();
    private final CompletableFuture<Void> reading;
    private volatile boolean open = true;

    Pauses(Cluster cluster) {
        reading = CompletableFuture.runAsync(() -> read(cluster), work -> new Thread(work, "pauses").start());
    }

    /** The longest pause that has ended since the last call. */
    double takeLongestSeconds() {
        return longestNanos.getAndSet(0) / 1e9;
    }

    private void read(Cluster cluster) {
        Map<Integer, Long> lastSeen = new HashMap<>();
        try (TopicReader reader = TopicReader.fromNow(cluster, List.of(Topics.AVERAGED))) {
            while (open) {
                reader.poll(Duration.ofMillis(100)).forEach(record -> {
                    long now = System.nanoTime();
                    longestNanos.accumulateAndGet(now - lastSeen.getOrDefault(record.partition(), now), Math::max);
                    lastSeen.put(record.partition(), now);
                });
            }
        }
    }

    @Override
    public void close() {
        open = false;
        reading.join();
    }
}
