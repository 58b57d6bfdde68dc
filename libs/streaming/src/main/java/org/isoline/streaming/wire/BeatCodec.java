package org.isoline.streaming.wire;

import java.util.Objects;
import java.util.Optional;
import org.isoline.dsp.Beat;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AnnotatedBeat;
import org.isoline.schemas.avro.BeatEvent;
import org.isoline.schemas.avro.NoTEndReason;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.RecordingEnd;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.schemas.avro.TPolarity;
import org.jspecify.annotations.Nullable;

/** The records of {@code ecg.events}. */
final class BeatCodec {
    private BeatCodec() {}

    static byte[] encode(Recording recording, RWave rWave) {
        return wrap(recording, toAvro(rWave));
    }

    static byte[] encode(Recording recording, TEnd tEnd) {
        return wrap(recording, toAvro(tEnd));
    }

    static byte[] marker(Recording recording, Optional<String> failure) {
        return wrap(recording, new RecordingEnd(failure.orElse(null)));
    }

    static EventRecord decode(byte @Nullable [] value) {
        BeatEvent record = Topics.EVENTS.decode(value);
        Object content = record.getEvent();
        return EventRecord.of(
                record.getStreamId(),
                record.getStartedAt(),
                record.getRateHz(),
                content,
                () -> content instanceof RWaveEvent r
                        ? Event.of(fromAvro(r))
                        : Event.of(fromAvro((TEndEvent) content)));
    }

    private static RWave fromAvro(RWaveEvent event) {
        return new RWave(
                event.getRSample(),
                Nullables.optional(event.getRrMs()),
                event.getQuality(),
                event.getDecidedAtSample());
    }

    private static TEnd fromAvro(TEndEvent event) {
        TEnd.Outcome outcome =
                event.getTEndSample() == null || event.getTPeakSample() == null || event.getQtMs() == null
                        ? new TEnd.Missing(
                                TEnd.Reason.valueOf(Objects.requireNonNullElse(event.getReason(), NoTEndReason.UNKNOWN)
                                        .name()))
                        : new TEnd.Found(
                                event.getTPeakSample(),
                                event.getTEndSample(),
                                TEnd.Polarity.valueOf(event.getPolarity().name()),
                                event.getQtMs(),
                                Nullables.optional(event.getQtcMs()),
                                Nullables.optional(event.getQtcBazettMs()));
        return new TEnd(
                event.getRSample(),
                Nullables.optional(event.getQrsOnsetSample()),
                Nullables.optional(event.getQrsEndSample()),
                outcome);
    }

    static Beat fromAvro(AnnotatedBeat beat) {
        return new Beat(fromAvro(beat.getRWave()), fromAvro(beat.getTEnd()));
    }

    static AnnotatedBeat toAvro(Beat beat) {
        return new AnnotatedBeat(toAvro(beat.rWave()), toAvro(beat.tEnd()));
    }

    private static RWaveEvent toAvro(RWave r) {
        return new RWaveEvent(r.rSample(), Nullables.orNull(r.rrMs()), r.quality(), r.decidedAtSample());
    }

    private static TEndEvent toAvro(TEnd t) {
        TEndEvent event = new TEndEvent();
        event.setRSample(t.rSample());
        event.setQrsOnsetSample(Nullables.orNull(t.qrsOnsetSample()));
        event.setQrsEndSample(Nullables.orNull(t.qrsEndSample()));
        if (t.outcome() instanceof TEnd.Found found) {
            event.setTPeakSample(found.tPeakSample());
            event.setTEndSample(found.tEndSample());
            event.setPolarity(TPolarity.valueOf(found.polarity().name()));
            event.setQtMs(found.qtMs());
            event.setQtcMs(Nullables.orNull(found.qtcMs()));
            event.setQtcBazettMs(Nullables.orNull(found.qtcBazettMs()));
        } else {
            event.setPolarity(TPolarity.UNKNOWN);
            event.setReason(
                    NoTEndReason.valueOf(((TEnd.Missing) t.outcome()).reason().name()));
        }
        return event;
    }

    private static byte[] wrap(Recording recording, Object event) {
        return Topics.EVENTS.encode(
                new BeatEvent(recording.streamId(), recording.startedAt(), recording.rateHz(), event));
    }
}
