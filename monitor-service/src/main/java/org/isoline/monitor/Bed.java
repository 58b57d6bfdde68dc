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
import org.isoline.dsp.Alert;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;
import org.jspecify.annotations.Nullable;

/** One stream: its latest recording, and its standing alerts. Safe for any thread. */
final class Bed {
    private static final int REMEMBERED_RECORDINGS = 4;
    private static final int UPCOMING_SHARE = 4;

    private final String id;
    private final int historySeconds;
    private final Map<Alert.Kind, Standing> alerts = new EnumMap<>(Alert.Kind.class);
    private final Deque<Instant> retired = new ArrayDeque<>();
    private long bytes;
    private Instant heardAt = Instant.EPOCH;
    /** The recording that {@code ecg.filtered} last spoke of: there the stragglers have been sorted out. */
    private @Nullable RecordingView current;
    /** A recording that only other topics have spoken of so far. */
    private @Nullable RecordingView upcoming;

    private record Standing(Instant recording, BedSummary.StandingAlert alert) {}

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
        update(startedAt, arrivedAt, view -> view.take(kind, envelope, arrivedAt));
    }

    /** Changes the recording that began then, unless a later one has taken its place. */
    synchronized void update(Instant startedAt, Instant arrivedAt, Consumer<RecordingView> change) {
        hear(arrivedAt);
        if (is(current, startedAt)) {
            change.accept(requireNonNull(current));
        } else if (!retired.contains(startedAt)) {
            if (!is(upcoming, startedAt)) {
                upcoming = new RecordingView(startedAt, arrivedAt);
                fit(bytes);
            }
            change.accept(requireNonNull(upcoming));
        }
    }

    synchronized void take(Instant recording, Alert alert, Instant arrivedAt) {
        hear(arrivedAt);
        if (alert.raised()) {
            alerts.put(alert.kind(), new Standing(recording, BedSummary.StandingAlert.of(alert, arrivedAt)));
        } else {
            alerts.computeIfPresent(
                    alert.kind(), (kind, standing) -> standing.recording.equals(recording) ? null : standing);
        }
    }

    /** No alert outlasts its recording, even if its clearing was missed. */
    synchronized void endAlerts(Instant recording, Instant arrivedAt) {
        hear(arrivedAt);
        alerts.values().removeIf(standing -> standing.recording.equals(recording));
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
    synchronized <T> Optional<T> read(Function<RecordingView, Optional<T>> reading) {
        return shown().flatMap(reading);
    }

    private Optional<RecordingView> shown() {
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
            current = new RecordingView(startedAt, arrivedAt);
        }
        fit(bytes);
    }

    private void hear(Instant arrivedAt) {
        heardAt = arrivedAt.isAfter(heardAt) ? arrivedAt : heardAt;
    }

    private static boolean is(@Nullable RecordingView view, Instant startedAt) {
        return view != null && view.startedAt.equals(startedAt);
    }
}
