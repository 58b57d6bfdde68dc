package org.isoline.monitor;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;
import org.jspecify.annotations.Nullable;

/** One stream: its latest recording, and its standing alerts. Safe for any thread. */
final class Bed {
    private static final int REMEMBERED_RECORDINGS = 4;
    private static final int UPCOMING_SHARE = 4;

    private final String id;
    private final int historySeconds;
    private final Map<AlertKind, Standing> alerts = new EnumMap<>(AlertKind.class);
    private final Deque<Instant> retired = new ArrayDeque<>();
    private long bytes;
    private Instant heardAt = Instant.EPOCH;
    /** The recording that {@code ecg.filtered} last spoke of: there the stragglers have been sorted out. */
    private @Nullable Course current;
    /** A recording that only other topics have spoken of so far. */
    private @Nullable Course upcoming;

    private record Standing(Instant recording, BedSummary.Alert alert) {}

    Bed(String id, int historySeconds, long bytes) {
        this.id = id;
        this.historySeconds = historySeconds;
        this.bytes = bytes;
    }

    /** Makes do with this many bytes for samples. */
    synchronized void fit(long share) {
        bytes = share;
        if (current != null) {
            current.fit(historySeconds, bytes);
        }
        if (upcoming != null) {
            upcoming.fit(historySeconds, bytes / UPCOMING_SHARE);
        }
    }

    synchronized void take(SignalTopic kind, Envelope envelope, Instant arrivedAt) {
        Instant startedAt = envelope.recording().startedAt();
        if (kind == SignalTopic.FILTERED && !is(current, startedAt)) {
            begin(startedAt, arrivedAt);
        }
        update(startedAt, arrivedAt, course -> course.take(kind, envelope, arrivedAt));
    }

    /** Changes the recording that began then, unless a later one has taken its place. */
    synchronized void update(Instant startedAt, Instant arrivedAt, Consumer<Course> change) {
        hear(arrivedAt);
        if (is(current, startedAt)) {
            change.accept(requireNonNull(current));
        } else if (!retired.contains(startedAt)) {
            if (!is(upcoming, startedAt)) {
                upcoming = new Course(startedAt, arrivedAt);
                fit(bytes);
            }
            change.accept(requireNonNull(upcoming));
        }
    }

    synchronized void take(AlertEvent event, Instant arrivedAt) {
        hear(arrivedAt);
        Instant recording = event.getStartedAt();
        if (!(event.getEvent() instanceof AlertChange change)) {
            alerts.values().removeIf(standing -> standing.recording.equals(recording));
        } else if (change.getRaised()) {
            alerts.put(change.getKind(), new Standing(recording, BedSummary.Alert.of(change, arrivedAt)));
        } else {
            alerts.computeIfPresent(
                    change.getKind(), (kind, standing) -> standing.recording.equals(recording) ? null : standing);
        }
    }

    /** Whether nothing is lost by forgetting the bed: it has no alert, and no news since then. */
    synchronized boolean idleSince(Instant then) {
        return alerts.isEmpty() && (heardAt.isBefore(then) || shown().isEmpty());
    }

    synchronized BedSummary summary(Instant now) {
        return BedSummary.of(
                id, shown(), alerts.values().stream().map(Standing::alert).toList(), now);
    }

    /** Reads from the recording that is shown, while nothing changes it. */
    synchronized <T> Optional<T> read(Function<Course, Optional<T>> reading) {
        return shown().flatMap(reading);
    }

    private Optional<Course> shown() {
        return Optional.ofNullable(current != null ? current : upcoming);
    }

    private void begin(Instant startedAt, Instant arrivedAt) {
        if (current != null && retired.add(current.startedAt) && retired.size() > REMEMBERED_RECORDINGS) {
            retired.removeFirst();
        }
        if (is(upcoming, startedAt)) {
            current = upcoming;
            upcoming = null;
        } else {
            current = new Course(startedAt, arrivedAt);
        }
        fit(bytes);
    }

    private void hear(Instant arrivedAt) {
        heardAt = arrivedAt.isAfter(heardAt) ? arrivedAt : heardAt;
    }

    private static boolean is(@Nullable Course course, Instant startedAt) {
        return course != null && course.startedAt.equals(startedAt);
    }
}
