package org.isoline.ingest;

import io.micronaut.http.HttpStatus;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** Bounds the live streams of each client, as each costs the stages memory. */
final class StreamQuota {
    private final Duration silence;
    private final int limit;
    private final LongSupplier nanoClock;
    /** When each was last seen, the longest silent first. */
    private final Map<Slot, Long> live = new LinkedHashMap<>(16, 0.75f, true);

    private final Map<String, Integer> counts = new HashMap<>();

    private record Slot(String client, String streamId) {}

    /** A stream is live until it has been silent for this long. */
    StreamQuota(int limit, Duration silence, LongSupplier nanoClock) {
        this.silence = silence;
        this.limit = limit;
        this.nanoClock = nanoClock;
    }

    /** Returns whether the stream is new to this client. Throws a {@link Refusal} if it is one too many. */
    synchronized boolean claim(String client, String streamId) {
        long now = nanoClock.getAsLong();
        while (!live.isEmpty() && now - live.values().iterator().next() > silence.toNanos()) {
            Slot silent = live.keySet().iterator().next();
            release(silent.client, silent.streamId);
        }
        Slot slot = new Slot(client, streamId);
        boolean fresh = !live.containsKey(slot);
        if (fresh && counts.getOrDefault(client, 0) >= limit) {
            throw new Refusal(
                    HttpStatus.TOO_MANY_REQUESTS,
                    "id",
                    "this client has " + limit
                            + " live streams, which is the limit; end one, or raise ingest.max-streams-per-client");
        }
        counts.merge(client, fresh ? 1 : 0, Integer::sum);
        live.put(slot, now);
        return fresh;
    }

    synchronized void release(String client, String streamId) {
        if (live.remove(new Slot(client, streamId)) != null) {
            counts.computeIfPresent(client, (key, count) -> count == 1 ? null : count - 1);
        }
    }
}
