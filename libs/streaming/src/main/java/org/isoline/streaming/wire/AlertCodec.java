package org.isoline.streaming.wire;

import java.util.Optional;
import org.isoline.dsp.Alert;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.schemas.avro.RecordingEnd;
import org.jspecify.annotations.Nullable;

/** The records of {@code ecg.alerts}. */
final class AlertCodec {
    private AlertCodec() {}

    static byte[] encode(Recording recording, Alert alert) {
        Double value = Nullables.orNull(alert.value());
        boolean qtc = alert.kind() == Alert.Kind.LONG_QTC;
        return wrap(
                recording,
                new AlertChange(
                        AlertKind.valueOf(alert.kind().name()),
                        alert.raised(),
                        alert.atSample(),
                        qtc ? null : value,
                        qtc ? value : null));
    }

    static byte[] marker(Recording recording, Optional<String> failure) {
        return wrap(recording, new RecordingEnd(failure.orElse(null)));
    }

    static EventRecord decode(byte @Nullable [] value) {
        AlertEvent record = Topics.ALERTS.decode(value);
        return EventRecord.of(
                record.getStreamId(),
                record.getStartedAt(),
                record.getRateHz(),
                record.getEvent(),
                () -> Event.of(fromAvro((AlertChange) record.getEvent())));
    }

    private static Alert fromAvro(AlertChange change) {
        if (change.getKind() == AlertKind.UNKNOWN) {
            throw new ImpossibleException("the alert is of no kind that this release knows");
        }
        return new Alert(
                Alert.Kind.valueOf(change.getKind().name()),
                change.getRaised(),
                change.getAtSample(),
                Nullables.optional(change.getQtcMs() != null ? change.getQtcMs() : change.getHeartRateBpm()));
    }

    private static byte[] wrap(Recording recording, Object event) {
        return Topics.ALERTS.encode(
                new AlertEvent(recording.streamId(), recording.startedAt(), recording.rateHz(), event));
    }
}
