package org.isoline.streaming.wire;

import java.util.Optional;
import org.isoline.dsp.alert.Alert;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.schemas.avro.RecordingEnd;

/** The records of {@code ecg.alerts}. */
public final class Alerts {
    private Alerts() {}

    public static byte[] encode(Recording recording, Alert alert) {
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

    public static byte[] marker(Recording recording, Optional<String> failure) {
        return wrap(recording, new RecordingEnd(failure.orElse(null)));
    }

    private static byte[] wrap(Recording recording, Object event) {
        return Topics.ALERTS.encode(
                new AlertEvent(recording.streamId(), recording.startedAt(), recording.rateHz(), event));
    }
}
