package org.isoline.streaming.wire;

import java.util.Optional;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.VitalsEvent;
import org.jspecify.annotations.Nullable;

/** The records of {@code ecg.vitals}. */
final class VitalsCodec {
    private VitalsCodec() {}

    static byte[] encode(Recording recording, Vitals vitals) {
        VitalsEvent record = blank(recording, vitals.sample());
        record.setHeartRateBpm(Nullables.orNull(vitals.heartRateBpm()));
        record.setQtMs(Nullables.orNull(vitals.qtMs()));
        record.setQtcMs(Nullables.orNull(vitals.qtcMs()));
        record.setQuality(Nullables.orNull(vitals.quality()));
        return Topics.VITALS.encode(record);
    }

    static byte[] marker(Recording recording, long atSample, Optional<String> failure) {
        VitalsEvent record = blank(recording, atSample);
        record.setEnd(true);
        record.setFailure(failure.orElse(null));
        return Topics.VITALS.encode(record);
    }

    static EventRecord decode(byte @Nullable [] value) {
        VitalsEvent record = Topics.VITALS.decode(value);
        Vitals vitals = new Vitals(
                record.getSample(),
                Nullables.optional(record.getHeartRateBpm()),
                Nullables.optional(record.getQtMs()),
                Nullables.optional(record.getQtcMs()),
                Nullables.optional(record.getQuality()));
        return new EventRecord(
                record.getStreamId(),
                record.getStartedAt(),
                record.getRateHz(),
                record.getEnd() ? Optional.empty() : Optional.of(Event.of(vitals)),
                Optional.ofNullable(record.getFailure()));
    }

    private static VitalsEvent blank(Recording recording, long sample) {
        VitalsEvent record = new VitalsEvent();
        record.setStreamId(recording.streamId());
        record.setStartedAt(recording.startedAt());
        record.setRateHz(recording.rateHz());
        record.setSample(sample);
        record.setTimeS(sample / recording.rateHz());
        return record;
    }
}
