package org.isoline.schemas;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * A topic and the type of its values. They use Avro's single-object encoding (a marker, the schema's fingerprint, then
 * the datum), so no registry is needed.
 */
public final class Topic<T extends SpecificRecordBase> {
    private static final short MARKER = 0x01C3;
    private static final int HEADER_BYTES = 10;
    // Each thread encodes through the same buffers.
    private static final ThreadLocal<ByteArrayOutputStream> BYTES = ThreadLocal.withInitial(ByteArrayOutputStream::new);
    private static final ThreadLocal<BinaryEncoder> ENCODER = new ThreadLocal<>();

    static {
        // Avro loads no generated class that it has not been told to trust.
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals("org.isoline.schemas.avro")));
    }

    private final String name;
    private final Schema schema;
    private final byte[] header;
    private final SpecificDatumWriter<T> writer;
    private final Map<Long, SpecificDatumReader<T>> readers = new HashMap<>();

    Topic(String name, Class<T> type, Schema schema) {
        this.name = name;
        this.schema = schema;
        long fingerprint = SchemaNormalization.parsingFingerprint64(schema);
        this.header = ByteBuffer.allocate(HEADER_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort(MARKER)
                .putLong(fingerprint)
                .array();
        SpecificData model = SpecificData.getForClass(type);
        this.writer = new SpecificDatumWriter<>(schema, model);
        for (Schema released : ReleasedSchemas.of(schema.getName())) {
            readers.put(
                    SchemaNormalization.parsingFingerprint64(released),
                    new SpecificDatumReader<>(released, schema, model));
        }
        readers.put(fingerprint, new SpecificDatumReader<>(schema, schema, model));
    }

    public String name() {
        return name;
    }

    public Schema schema() {
        return schema;
    }

    /** What this release starts each value with. */
    public byte[] header() {
        return header.clone();
    }

    public byte[] encode(T value) {
        ByteArrayOutputStream bytes = BYTES.get();
        BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(bytes, ENCODER.get());
        // Only now, since taking up an encoder flushes what a failed call has left in it.
        bytes.reset();
        try {
            encoder.writeFixed(header);
            writer.write(value, encoder);
            encoder.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        ENCODER.set(encoder);
        return bytes.toByteArray();
    }

    /**
     * Reads a value that this or an earlier release wrote.
     *
     * @throws UndecodableException whatever else the bytes are
     */
    public T decode(byte @Nullable [] bytes) {
        if (bytes == null || bytes.length < HEADER_BYTES || bytes[0] != header[0] || bytes[1] != header[1]) {
            throw new UndecodableException("the value is not in Avro's single-object encoding" + headerHint());
        }
        long fingerprint = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
        SpecificDatumReader<T> reader = readers.get(fingerprint);
        if (reader == null) {
            throw new UndecodableException(
                    "the fingerprint %016x is of no known version of %s".formatted(fingerprint, schema.getName())
                            + headerHint());
        }
        try {
            BinaryDecoder decoder =
                    DecoderFactory.get().binaryDecoder(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES, null);
            T value = reader.read(null, decoder);
            if (!decoder.isEnd()) {
                throw new IOException("bytes are left over");
            }
            return value;
        } catch (IOException | RuntimeException e) {
            throw new UndecodableException("the value is a damaged " + schema.getName() + " (" + e + ")");
        }
    }

    /** A value that {@link #decode} takes, as this release would write it. */
    public byte[] inCurrentVersion(byte[] value) {
        return Arrays.equals(value, 0, HEADER_BYTES, header, 0, HEADER_BYTES) ? value : encode(decode(value));
    }

    /** Not every library works the fingerprint out as the specification does. */
    private String headerHint() {
        return "; with the schema of 'isoline schema %s', start it with the bytes %s"
                .formatted(name, HexFormat.of().formatHex(header));
    }

    @Override
    public String toString() {
        return name;
    }
}
