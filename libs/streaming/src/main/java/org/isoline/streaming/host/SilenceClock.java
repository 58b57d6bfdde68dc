package org.isoline.streaming.host;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures how long each stream has been silent. The clock starts with its task, and stands still while there is a
 * backlog or the process is frozen, for then a stream's chunks may be waiting unseen.
 */
final class SilenceClock {
    static final Duration TICK = Duration.ofSeconds(1);

    private static final long BACKLOG_MS = 5000;

    private final Map<String, Long> heardAt = new HashMap<>();
    private long clockMs;
    private long lastTickMs;
    private boolean backlog;

    SilenceClock(long nowMs) {
        lastTickMs = nowMs;
    }

    /** Notes how long a record had waited on the input topic. */
    void sawRecord(long waitedMs) {
        backlog |= waitedMs > BACKLOG_MS;
    }

    void heard(String streamId) {
        heardAt.put(streamId, clockMs);
    }

    void forget(String streamId) {
        heardAt.remove(streamId);
    }

    void tick(long nowMs) {
        clockMs += backlog ? 0 : Math.max(0, Math.min(nowMs - lastTickMs, 2 * TICK.toMillis()));
        lastTickMs = nowMs;
        backlog = false;
    }

    /** The streams that have been silent this long. Each is given once, until it is heard again. */
    List<String> takeSilentFor(Duration duration) {
        List<String> silent = heardAt.entrySet().stream()
                .filter(heard -> clockMs - heard.getValue() >= duration.toMillis())
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
        silent.forEach(heardAt::remove);
        return silent;
    }
}
