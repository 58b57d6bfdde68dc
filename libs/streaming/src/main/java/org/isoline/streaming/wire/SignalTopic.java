package org.isoline.streaming.wire;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.header.Headers;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AnnotatedChunk;
import org.isoline.schemas.avro.SignalChunk;
import org.jspecify.annotations.Nullable;

/** The topics that carry samples. */
@SuppressWarnings("ImmutableEnumChecker") // A topic does not change.
public enum SignalTopic {
    RAW(Topics.RAW),
    FILTERED(Topics.FILTERED),
    ANNOTATED(Topics.ANNOTATED),
    AVERAGED(Topics.AVERAGED);

    private final Topic<?> topic;

    SignalTopic(Topic<?> topic) {
        this.topic = topic;
    }

    public Topic<?> topic() {
        return topic;
    }

    public static Optional<SignalTopic> named(String name) {
        return Arrays.stream(values())
                .filter(signal -> signal.topic.name().equals(name))
                .findFirst();
    }

    public byte[] encode(Envelope envelope) {
        Recording r = envelope.recording();
        Chunk chunk = envelope.chunk();
        SignalChunk record = new SignalChunk(
                r.streamId(),
                r.startedAt(),
                r.rateHz(),
                r.leads(),
                r.pipeline(),
                chunk.firstSample(),
                SampleBytes.pack(chunk.microvolts()),
                r.calibrated(),
                envelope.afterHole(),
                envelope.end(),
                envelope.failure().orElse(null));
        return this == ANNOTATED
                ? Topics.ANNOTATED.encode(BeatCodec.annotated(record, chunk.beats()))
                : Topics.RAW.encode(record);
    }

    /** Throws {@link UndecodableException} or {@link ImpossibleException} for a value that is no use. */
    public Envelope decode(byte @Nullable [] value) {
        if (this != ANNOTATED) {
            return envelope(Topics.RAW.decode(value), List.of());
        }
        AnnotatedChunk annotated = Topics.ANNOTATED.decode(value);
        return envelope(annotated.getChunk(), BeatCodec.beatsOf(annotated));
    }

    /** The same with the pacing pulses, which {@code ecg.filtered} has in a header. */
    public Envelope decode(byte @Nullable [] value, Headers headers) {
        return this == FILTERED ? PacingHeader.addTo(decode(value), headers) : decode(value);
    }

    private Envelope envelope(SignalChunk record, List<Beat> beats) {
        Recording recording = new Recording(
                record.getStreamId(),
                record.getStartedAt(),
                record.getRateHz(),
                record.getLeads(),
                record.getPipeline(),
                record.getCalibrated());
        Chunk chunk = new Chunk(
                record.getFirstSample(),
                SampleBytes.unpack(record.getSamplesUv(), recording.leads().size()),
                beats);
        if (this == RAW) {
            checkFinite(chunk);
        }
        long earliest = chunk.firstSample();
        for (Beat beat : beats) {
            if (beat.rSample() < earliest || beat.rSample() >= chunk.endSample()) {
                throw new ImpossibleException("beats must lie in their chunk, in order");
            }
            earliest = beat.rSample() + 1;
        }
        return new Envelope(
                recording, chunk, record.getAfterHole(), record.getEnd(), Optional.ofNullable(record.getFailure()));
    }

    /** Refuses samples that are infinite. */
    public static void checkFinite(Chunk chunk) {
        for (float[] lead : chunk.microvolts()) {
            for (float value : lead) {
                if (Float.isInfinite(value)) {
                    throw new ImpossibleException(
                            "samples holds a value that is infinite as float32 microvolts; send a missing sample instead");
                }
            }
        }
    }
}
