package org.isoline.streaming.wire;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.avro.data.TimeConversions.TimestampMicrosConversion;
import org.apache.avro.io.BinaryData;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Layout;
import org.isoline.schemas.avro.SignalChunk;

/**
 * Avro's binary form of a {@code SignalChunk}, whose fields can never change. A chunk is written four times and read
 * eight, and Avro's general reader and writer copy its samples several times each.
 */
final class ChunkBytes {
    private static final TimestampMicrosConversion MICROS = new TimestampMicrosConversion();
    private static final int LONGEST_NUMBER_BYTES = 10;
    private static final int FLAGS = 3;

    private ChunkBytes() {}

    /** The envelope, without its beats, between two other parts of a value. */
    static byte[] write(byte[] before, Envelope envelope, byte[] after) {
        Recording recording = envelope.recording();
        Chunk chunk = envelope.chunk();
        int sampleBytes = recording.leads().size() * chunk.length() * Float.BYTES;
        byte[] streamId = recording.key();
        long startedAt = MICROS.toLong(recording.startedAt(), null, null);
        byte[] pipeline = utf8(recording.pipeline());
        byte[] failure = utf8(envelope.failure().orElse(""));
        byte[][] leads = new byte[recording.leads().size()][];
        int size = before.length + size(streamId) + size(startedAt) + Double.BYTES + size(leads.length) + size(0);
        for (int lead = 0; lead < leads.length; lead++) {
            leads[lead] = utf8(recording.leads().get(lead));
            size += size(leads[lead]);
        }
        size += size(pipeline) + size(chunk.firstSample()) + size(sampleBytes) + sampleBytes + FLAGS;
        size += size(0) + (envelope.failure().isPresent() ? size(failure) : 0) + after.length;

        ByteBuffer out =
                ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN).put(before);
        put(out, streamId);
        put(out, startedAt);
        out.putDouble(recording.rateHz());
        put(out, leads.length);
        for (byte[] lead : leads) {
            put(out, lead);
        }
        put(out, 0);
        put(out, pipeline);
        put(out, chunk.firstSample());
        put(out, sampleBytes);
        SampleBytes.pack(chunk.microvolts(), out);
        out.put(flag(recording.calibrated())).put(flag(envelope.afterHole())).put(flag(envelope.end()));
        put(out, envelope.failure().isPresent() ? 1 : 0);
        envelope.failure().ifPresent(why -> put(out, failure));
        return out.put(after).array();
    }

    /**
     * Reads a chunk in the form that {@link #write} gives it, and moves past it. Its samples stay in the buffer. Any other
     * bytes are left to Avro, which knows the other forms, and what to say of damage.
     */
    static Optional<SignalChunk> read(ByteBuffer bytes) {
        try {
            SignalChunk chunk = new SignalChunk();
            chunk.setStreamId(text(bytes));
            chunk.setStartedAt(MICROS.fromLong(number(bytes), null, null));
            chunk.setRateHz(bytes.order(ByteOrder.LITTLE_ENDIAN).getDouble());
            String[] leads = new String[upTo(Layout.MAX_LEADS, bytes)];
            for (int lead = 0; lead < leads.length; lead++) {
                leads[lead] = text(bytes);
            }
            chunk.setLeads(List.of(leads));
            if (leads.length == 0 || number(bytes) != 0) {
                return Optional.empty();
            }
            chunk.setPipeline(text(bytes));
            chunk.setFirstSample(number(bytes));
            int sampleBytes = upTo(bytes.limit(), bytes);
            chunk.setSamplesUv(bytes.slice(skip(bytes, sampleBytes), sampleBytes));
            chunk.setCalibrated(bytes.get() == 1);
            chunk.setAfterHole(bytes.get() == 1);
            chunk.setEnd(bytes.get() == 1);
            chunk.setFailure(upTo(1, bytes) == 1 ? text(bytes) : null);
            return Optional.of(chunk);
        } catch (BufferUnderflowException unusual) {
            return Optional.empty();
        }
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static byte flag(boolean value) {
        return (byte) (value ? 1 : 0);
    }

    private static int size(byte[] text) {
        return size(text.length) + text.length;
    }

    /** A number has its sign in its lowest bit, and seven bits in a byte. */
    private static int size(long number) {
        return (Long.SIZE - Long.numberOfLeadingZeros(((number << 1) ^ (number >> 63)) | 1) + 6) / 7;
    }

    private static void put(ByteBuffer out, byte[] text) {
        put(out, text.length);
        out.put(text);
    }

    private static void put(ByteBuffer out, long number) {
        out.position(out.position() + BinaryData.encodeLong(number, out.array(), out.arrayOffset() + out.position()));
    }

    private static String text(ByteBuffer bytes) {
        int length = upTo(bytes.limit(), bytes);
        return new String(bytes.array(), bytes.arrayOffset() + skip(bytes, length), length, StandardCharsets.UTF_8);
    }

    /** Returns the position before. */
    private static int skip(ByteBuffer bytes, int length) {
        if (length > bytes.remaining()) {
            throw new BufferUnderflowException();
        }
        return bytes.position(bytes.position() + length).position() - length;
    }

    private static int upTo(int most, ByteBuffer bytes) {
        long number = number(bytes);
        if (number < 0 || number > most) {
            throw new BufferUnderflowException();
        }
        return (int) number;
    }

    private static long number(ByteBuffer bytes) {
        long bits = 0;
        for (int i = 0; i < LONGEST_NUMBER_BYTES; i++) {
            byte next = bytes.get();
            bits |= (next & 0x7fL) << (7 * i);
            if (next >= 0) {
                return (bits >>> 1) ^ -(bits & 1);
            }
        }
        throw new BufferUnderflowException();
    }
}
