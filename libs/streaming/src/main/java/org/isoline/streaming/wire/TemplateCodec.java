package org.isoline.streaming.wire;

import java.util.Optional;
import org.isoline.dsp.Template;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.BeatTemplate;
import org.isoline.schemas.avro.RecordingEnd;
import org.isoline.schemas.avro.TemplateUpdate;
import org.jspecify.annotations.Nullable;

/** The records of {@code ecg.templates}. */
final class TemplateCodec {
    private TemplateCodec() {}

    static byte[] encode(Recording recording, Template t) {
        return wrap(
                recording,
                new BeatTemplate(
                        t.shape(),
                        t.atSample(),
                        t.beatCount(),
                        t.rIndex(),
                        SampleBytes.pack(t.microvolts()),
                        Nullables.orNull(t.noiseUv()),
                        Nullables.orNull(t.qrsOnsetMs()),
                        Nullables.orNull(t.tEndMs()),
                        Nullables.orNull(t.qtMs())));
    }

    static byte[] marker(Recording recording, Optional<String> failure) {
        return wrap(recording, new RecordingEnd(failure.orElse(null)));
    }

    static EventRecord decode(byte @Nullable [] value) {
        TemplateUpdate record = Topics.TEMPLATES.decode(value);
        return EventRecord.of(
                record.getStreamId(),
                record.getStartedAt(),
                record.getRateHz(),
                record.getUpdate(),
                () -> Event.of(fromAvro(
                        (BeatTemplate) record.getUpdate(), record.getLeads().size())));
    }

    private static Template fromAvro(BeatTemplate t, int leadCount) {
        return new Template(
                t.getShape(),
                t.getAtSample(),
                t.getBeatCount(),
                t.getRIndex(),
                SampleBytes.unpack(t.getSamplesUv(), leadCount),
                Nullables.optional(t.getNoiseUv()),
                Nullables.optional(t.getQrsOnsetMs()),
                Nullables.optional(t.getTEndMs()));
    }

    private static byte[] wrap(Recording r, Object update) {
        return Topics.TEMPLATES.encode(new TemplateUpdate(r.streamId(), r.startedAt(), r.rateHz(), r.leads(), update));
    }
}
