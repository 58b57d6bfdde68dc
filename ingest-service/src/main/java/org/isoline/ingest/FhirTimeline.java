package org.isoline.ingest;

import static java.util.Objects.requireNonNull;

import io.micronaut.http.HttpStatus;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;

/**
 * Joins the Observations of each stream into recordings. They carry a time and no index, and a sender's clock is rounded
 * and drifts against its converter's. So each is placed from the one before it, and a small difference is no hole.
 */
final class FhirTimeline {
    /** The filter service ends a recording that has been silent for this long. */
    private static final double LONGEST_HOLE_SECONDS = 600;

    private static final double JITTER_SECONDS = 0.1;
    private static final int REMEMBERED = 32;
    private static final int MAX_STREAMS = 20_000;

    /** By stream, the longest unused first; within one by effective time. */
    private final Map<String, NavigableMap<Instant, Placed>> streams = new LinkedHashMap<>(16, 0.75f, true);

    private record Placed(Recording recording, long firstSample, int length, int fingerprint, boolean end) {}

    /**
     * What the sender says beside the Observation.
     *
     * @param startedAt the start of the recording, so that nothing need be remembered
     */
    record Hints(Optional<Instant> startedAt, String pipeline, boolean end) {}

    synchronized Envelope place(String streamId, FhirObservation observation, Hints hints) {
        Instant time = observation.effective();
        Recording own = new Recording(
                streamId,
                hints.startedAt.orElse(time),
                observation.rateHz(),
                observation.leads(),
                hints.pipeline,
                observation.calibrated());
        float[][] microvolts = observation.chunk().microvolts();
        if (hints.startedAt.isPresent()) {
            if (time.isBefore(own.startedAt())) {
                throw Refusal.bad("startedAt", "lies after the Observation's effective time");
            }
            return new Envelope(
                    own,
                    new Chunk(Math.round(seconds(own.startedAt(), time) * own.rateHz()), microvolts),
                    false,
                    hints.end);
        }
        NavigableMap<Instant, Placed> known = streams.computeIfAbsent(streamId, key -> new TreeMap<>());
        if (streams.size() > MAX_STREAMS) {
            streams.remove(streams.keySet().iterator().next());
        }
        int fingerprint = Arrays.deepHashCode(microvolts);
        Placed placed = known.get(time);
        if (placed == null) {
            OptionalLong index = following(known, time, own);
            Recording recording =
                    index.isPresent() ? requireNonNull(known.lowerEntry(time)).getValue().recording : own;
            placed = new Placed(recording, index.orElse(0), observation.chunk().length(), fingerprint, hints.end);
            remember(known, time, placed, index.isEmpty());
        } else if (placed.fingerprint != fingerprint) {
            throw new Refusal(
                    HttpStatus.CONFLICT,
                    "effectiveDateTime",
                    "an Observation with other samples has the same effective time; give the time of the first sample, to the millisecond");
        } else if (hints.end) {
            known.put(time, new Placed(placed.recording, placed.firstSample, placed.length, fingerprint, true));
        }
        return new Envelope(placed.recording, new Chunk(placed.firstSample, microvolts), false, hints.end);
    }

    /** The index in the recording of the Observation before; empty if this one starts a recording. */
    private static OptionalLong following(NavigableMap<Instant, Placed> known, Instant time, Recording own) {
        Map.Entry<Instant, Placed> earlier = known.lowerEntry(time);
        if (earlier == null
                || earlier.getValue().end
                || !earlier.getValue().recording.sameLayoutAs(own)) {
            return OptionalLong.empty();
        }
        Placed before = earlier.getValue();
        double duration = before.length / own.rateHz();
        double lag = seconds(earlier.getKey(), time) - duration;
        Map.Entry<Instant, Placed> later = known.higherEntry(time);
        boolean within = later != null && later.getValue().recording.equals(before.recording);
        if (lag > LONGEST_HOLE_SECONDS && !within) {
            return OptionalLong.empty();
        }
        boolean wholeSeconds = duration >= 1
                && Stream.of(time, earlier.getKey()).allMatch(at -> at.equals(at.truncatedTo(ChronoUnit.SECONDS)));
        boolean seamless = Math.abs(lag) < (wholeSeconds ? 0.999 : Math.min(JITTER_SECONDS, duration / 2));
        return OptionalLong.of(before.firstSample + before.length + (seamless ? 0 : Math.round(lag * own.rateHz())));
    }

    private static void remember(
            NavigableMap<Instant, Placed> known, Instant time, Placed placed, boolean startsRecording) {
        if (startsRecording) {
            // A new recording ends the earlier one, so nothing may join that any more.
            known.tailMap(time, false).clear();
        }
        known.put(time, placed);
        if (known.size() > REMEMBERED) {
            // The recording's first Observation stays, so that a very late retry still finds its place.
            Instant oldest = known.firstKey();
            known.remove(
                    oldest.truncatedTo(ChronoUnit.MICROS).equals(placed.recording.startedAt())
                            ? requireNonNull(known.higherKey(oldest))
                            : oldest);
        }
    }

    private static double seconds(Instant from, Instant to) {
        Duration between = Duration.between(from, to);
        return between.getSeconds() + between.getNano() / 1e9;
    }
}
