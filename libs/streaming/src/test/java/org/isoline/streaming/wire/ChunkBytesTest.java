package org.isoline.streaming.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumWriter;
import org.isoline.dsp.Chunk;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AnnotatedChunk;
import org.isoline.schemas.avro.SignalChunk;
import org.junit.jupiter.api.Test;

/** Avro's own reader and writer say what is right. */
class ChunkBytesTest {
    private final Random random = new Random(1);

    private Envelope any() {
        int leads = 1 + random.nextInt(32);
        float[][] samples = new float[leads][random.nextInt(1 << random.nextInt(11))];
        for (float[] lead : samples) {
            for (int i = 0; i < lead.length; i++) {
                lead[i] = random.nextInt(20) == 0 ? Float.NaN : (float) random.nextGaussian();
            }
        }
        Recording recording = new Recording(
                "b".repeat(1 + random.nextInt(128)),
                Instant.ofEpochSecond((random.nextInt() * 20L) >> random.nextInt(40), random.nextInt(1_000_000_000)),
                100 + 1900 * random.nextDouble(),
                IntStream.range(0, leads)
                        .mapToObj(lead -> "é€".repeat(lead) + lead)
                        .toList(),
                "x".repeat(random.nextInt(300)),
                random.nextBoolean());
        return new Envelope(
                recording,
                new Chunk(random.nextLong(Envelope.MAX_SAMPLE) >> random.nextInt(42), samples),
                random.nextBoolean(),
                random.nextBoolean(),
                Optional.of("ü".repeat(random.nextInt(100))).filter(why -> random.nextBoolean()));
    }

    private static SignalChunk inAvro(Envelope envelope) {
        Recording r = envelope.recording();
        ByteBuffer samples = ByteBuffer.allocate(
                        4 * r.leads().size() * envelope.chunk().length())
                .order(ByteOrder.LITTLE_ENDIAN);
        for (float[] lead : envelope.chunk().microvolts()) {
            for (float value : lead) {
                samples.putFloat(value);
            }
        }
        return new SignalChunk(
                r.streamId(),
                r.startedAt(),
                r.rateHz(),
                r.leads(),
                r.pipeline(),
                envelope.chunk().firstSample(),
                samples.flip(),
                r.calibrated(),
                envelope.afterHole(),
                envelope.end(),
                envelope.failure().orElse(null));
    }

    @Test
    void theBytesAreAvrosAndAreReadBack() {
        for (int i = 0; i < 500; i++) {
            Envelope envelope = any();
            SignalChunk record = inAvro(envelope);
            byte[] plain = Topics.RAW.encode(record);
            byte[] annotated = Topics.ANNOTATED.encode(new AnnotatedChunk(record, List.of(), List.of(), List.of()));

            assertThat(Arrays.mismatch(SignalTopic.RAW.encode(envelope), plain)).isEqualTo(-1);
            assertThat(Arrays.mismatch(SignalTopic.ANNOTATED.encode(envelope), annotated))
                    .isEqualTo(-1);
            assertThat(ChunkBytes.read(Topics.RAW.currentDatum(plain).orElseThrow()))
                    .hasValue(record);
            assertThat(inAvro(SignalTopic.ANNOTATED.decode(annotated))).isEqualTo(record);
        }
    }

    @Test
    void whateverItReadsOfDamagedBytesAvroReadsToo() {
        int read = 0;
        for (int i = 0; i < 3000; i++) {
            byte[] whole = SignalTopic.RAW.encode(any());
            byte[] value = i % 4 == 0 ? Arrays.copyOf(whole, 11 + random.nextInt(whole.length)) : whole;
            int near = random.nextInt(Math.min(value.length - 10, 1 << random.nextInt(10)));
            value[random.nextBoolean() ? 10 + near : value.length - 1 - near] = (byte) random.nextInt();
            ByteBuffer datum = Topics.RAW.currentDatum(value).orElseThrow();

            Optional<SignalChunk> ours = ChunkBytes.read(datum).filter(chunk -> !datum.hasRemaining());

            ours.ifPresent(chunk -> assertThat(chunk).isEqualTo(Topics.RAW.decode(value)));
            read += ours.isPresent() ? 1 : 0;
        }
        assertThat(read).isBetween(500, 2500);
    }

    @Test
    void arraysInSizedBlocksAreStillRead() throws IOException {
        SignalChunk record = inAvro(any());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(Topics.RAW.header());
        BinaryEncoder blocking = EncoderFactory.get().blockingBinaryEncoder(bytes, null);
        new SpecificDatumWriter<>(SignalChunk.class).write(record, blocking);
        blocking.flush();

        assertThat(bytes.toByteArray()).isNotEqualTo(Topics.RAW.encode(record));
        assertThat(inAvro(SignalTopic.RAW.decode(bytes.toByteArray()))).isEqualTo(record);
    }
}
