package org.isoline.streaming.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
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

    private static final Map<String, SignalTopic> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toMap(signal -> signal.topic.name(), signal -> signal));

    private final Topic<?> topic;

    SignalTopic(Topic<?> topic) {
        this.topic = topic;
    }

    public Topic<?> topic() {
        return topic;
    }

    public static Optional<SignalTopic> named(String name) {
        return Optional.ofNullable(BY_NAME.get(name));
    }

    public byte[] encode(Envelope envelope) {
        byte[] beats = this == ANNOTATED
                ? Topics.ANNOTATED.encodeLaterFields(
                        BeatCodec.annotated(envelope.chunk().beats()))
                : new byte[0];
        return ChunkBytes.write(topic.header(), envelope, beats);
    }

    /** Throws {@link UndecodableException} or {@link ImpossibleException} for a value that is no use. */
    public Envelope decode(byte @Nullable [] value) {
        Optional<ByteBuffer> datum = topic.currentDatum(value);
        Optional<SignalChunk> usual = datum.flatMap(ChunkBytes::read);
        if (this != ANNOTATED) {
            return envelope(
                    usual.filter(chunk -> !datum.get().hasRemaining()).orElseGet(() -> Topics.RAW.decode(value)),
                    List.of());
        }
        AnnotatedChunk annotated = usual.map(chunk ->
                        Topics.ANNOTATED.decodeLaterFields(new AnnotatedChunk(chunk, null, null, null), datum.get()))
                .orElseGet(() -> Topics.ANNOTATED.decode(value));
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
