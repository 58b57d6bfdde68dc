package org.isoline.monitor;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.isoline.dsp.Chunk;

/** How late a recording's results are, from the raw samples that have come and have not been judged yet. */
final class Lateness {
    private static final Duration TOLERATED = Duration.ofSeconds(2);
    private static final Duration RESOLUTION = Duration.ofSeconds(1);
    private static final int MOST_ENTRIES = 600;

    /** In the order of arrival, which is the order in which the stages get to them. */
    private final Deque<Waiting> waiting = new ArrayDeque<>();

    private long judgedSample;

    private record Waiting(Instant arrivedAt, long endSample, long samples) {}

    void arrived(Chunk raw, Instant at) {
        if (raw.length() == 0 || raw.endSample() <= judgedSample) {
            return;
        }
        Waiting last = waiting.peekLast();
        if (last != null && (at.isBefore(last.arrivedAt.plus(RESOLUTION)) || waiting.size() >= MOST_ENTRIES)) {
            waiting.removeLast();
            waiting.add(new Waiting(last.arrivedAt, raw.endSample(), last.samples + raw.length()));
        } else {
            waiting.add(new Waiting(at, raw.endSample(), raw.length()));
        }
    }

    /** The results have reached this sample. A stray chunk far ahead is passed with those that came after it. */
    void judged(long sample) {
        judgedSample = Math.max(judgedSample, sample);
        while (waiting.stream().anyMatch(entry -> entry.endSample <= judgedSample)) {
            waiting.removeFirst();
        }
    }

    /** How long the next result has been due, if that is too long. The stages may hold some samples back. */
    Optional<Duration> at(Instant now, long heldBackSamples) {
        long samples = 0;
        for (Waiting entry : waiting) {
            // The oldest entry may be judged in part.
            samples += Math.min(entry.samples, entry.endSample - judgedSample);
            if (samples > heldBackSamples) {
                return Optional.of(Duration.between(entry.arrivedAt, now))
                        .filter(late -> late.compareTo(TOLERATED) > 0);
            }
        }
        return Optional.empty();
    }
}
