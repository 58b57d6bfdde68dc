package org.isoline.monitor;

import io.micronaut.serde.annotation.Serdeable;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.streaming.wire.Recording;
import org.jspecify.annotations.Nullable;

/**
 * A bed at a glance. Unless it is live, the figures are the last that were known.
 *
 * @param quality from 0 to 1, over the latest beats
 * @param lastSignalAt when the last samples came; null while more keep coming, so that a live bed's summary seldom changes
 * @param failure why the recording was cut short
 */
@Serdeable.Serializable
record BedSummary(
        String id,
        State state,
        @Nullable Integer heartRateBpm,
        @Nullable Integer qtMs,
        @Nullable Integer qtcMs,
        @Nullable Double quality,
        int leadCount,
        List<String> leadsOff,
        List<Alert> alerts,
        @Nullable String lastSignalAt,
        @Nullable String failure) {

    enum State {
        /** The filters still hold the first samples back. */
        STARTING,
        LIVE,
        /** Samples should be coming, and are not. */
        STALE,
        ENDED
    }

    /** An alert that has been raised and not cleared, with the figure that decided it. */
    @Serdeable.Serializable
    record Alert(
            String kind,
            String raisedAt,
            long atSample,
            @Nullable Integer heartRateBpm,
            @Nullable Integer qtcMs) {
        static Alert of(AlertChange change, Instant raisedAt) {
            return new Alert(
                    change.getKind().name(),
                    raisedAt.toString(),
                    change.getAtSample(),
                    whole(change.getHeartRateBpm()),
                    whole(change.getQtcMs()));
        }
    }

    static BedSummary of(String id, Optional<Course> shown, List<Alert> alerts, Instant now) {
        if (shown.isEmpty()) {
            return new BedSummary(id, State.STALE, null, null, null, null, 0, List.of(), alerts, null, null);
        }
        Course course = shown.get();
        State state = course.state(now);
        List<String> leads = course.recording().map(Recording::leads).orElse(List.of());
        List<String> off = IntStream.range(0, leads.size())
                .filter(course.signals()::isOff)
                .mapToObj(leads::get)
                .toList();
        BeatLog.Vitals vitals = off.size() == leads.size()
                ? BeatLog.Vitals.UNKNOWN
                : course.beats.vitals(course.signals().now());
        return new BedSummary(
                id,
                state,
                whole(vitals.heartRateBpm()),
                whole(vitals.qtMs()),
                whole(vitals.qtcMs()),
                Double.isFinite(vitals.quality()) ? Math.round(vitals.quality() * 100) / 100.0 : null,
                leads.size(),
                off,
                alerts,
                state == State.LIVE || state == State.STARTING
                        ? null
                        : course.lastSignalAt().toString(),
                course.failure());
    }

    static @Nullable Integer whole(@Nullable Double value) {
        return value == null || !Double.isFinite(value) ? null : (int) Math.round(value);
    }
}
