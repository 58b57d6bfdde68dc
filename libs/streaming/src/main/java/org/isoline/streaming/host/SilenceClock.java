package org.isoline.streaming.host;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures how long each stream has been silent. A tick counts once all that was on the partition by then has been
 * processed, for until then a stream's chunks may be waiting unseen. That takes offsets alone, and no other machine's clock.
 */
final class SilenceClock {
    static final Duration TICK = Duration.ofSeconds(1);

    /** So that neither a frozen process nor the end of a backlog makes all streams silent at once. */
    private static final long LONGEST_STEP_MS = 2 * TICK.toMillis();

    private static final int MOST_WAITING_TICKS = 3600;

    private final Map<String, Long> heardAt = new HashMap<>();
    private final Deque<Tick> waiting = new ArrayDeque<>();
    private long clockMs;
    private long countedUntilMs;
    private long processedUntil;

    private record Tick(long atMs, long endOffset) {}

    SilenceClock(long nowMs) {
        countedUntilMs = nowMs;
    }

    void processed(long offset) {
        processedUntil = offset + 1;
    }

    void heard(String streamId) {
        heardAt.put(streamId, clockMs);
    }

    void forget(String streamId) {
        heardAt.remove(streamId);
    }

    void tick(long nowMs, InputWatch.Position position) {
        if (waiting.size() < MOST_WAITING_TICKS) {
            waiting.add(new Tick(nowMs, position.polledUntil() + position.lag()));
        }
        // Not every offset is a record, so the last ones may never be processed.
        boolean caughtUp = position.lag() == 0 && processedUntil >= position.polledUntil();
        long before = countedUntilMs;
        while (!waiting.isEmpty() && (caughtUp || waiting.getFirst().endOffset <= processedUntil)) {
            countedUntilMs = waiting.removeFirst().atMs;
        }
        clockMs += Math.max(0, Math.min(countedUntilMs - before, LONGEST_STEP_MS));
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
