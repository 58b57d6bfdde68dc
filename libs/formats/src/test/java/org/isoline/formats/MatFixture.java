package org.isoline.formats;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.zip.DeflaterOutputStream;

/** MAT-files laid out from MathWorks' description of the format. */
record MatFixture(ByteOrder order, boolean compressed) {
    byte[] file(byte[]... variables) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(String.format("%-124s", "MATLAB 5.0 MAT-file").getBytes(StandardCharsets.US_ASCII));
        out.write(ByteBuffer.allocate(4)
                .order(order)
                .putChar((char) 0x100)
                .putChar((char) ('M' << 8 | 'I'))
                .array());
        for (byte[] variable : variables) {
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (OutputStream deflater = new DeflaterOutputStream(packed)) {
                deflater.write(variable);
            }
            out.write(compressed ? join(ints(15, packed.size()), packed.toByteArray()) : variable);
        }
        return out.toByteArray();
    }

    /** The values go column after column. */
    byte[] matrix(String name, int rows, int columns, double... values) {
        ByteBuffer data = ByteBuffer.allocate(8 * values.length).order(order);
        data.asDoubleBuffer().put(values);
        return array(6, name, rows, columns, element(9, data.array()));
    }

    byte[] text(String name, int rows, String characters) {
        return array(
                4, name, rows, characters.length() / rows, element(16, characters.getBytes(StandardCharsets.UTF_8)));
    }

    byte[] structure(String name, List<String> fields, byte[]... values) {
        String names = fields.stream()
                .map(field -> field + "\0".repeat(8 - field.length()))
                .collect(Collectors.joining());
        return array(
                2,
                name,
                1,
                1,
                join(element(5, ints(8)), element(1, names.getBytes(StandardCharsets.US_ASCII)), join(values)));
    }

    static byte[] level4(int rows, int columns, short... values) {
        ByteBuffer bytes = ByteBuffer.allocate(24 + 2 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.putInt(30)
                .putInt(rows)
                .putInt(columns)
                .putInt(0)
                .putInt(4)
                .put("val\0".getBytes(StandardCharsets.US_ASCII))
                .asShortBuffer()
                .put(values);
        return bytes.array();
    }

    private byte[] array(int kind, String name, int rows, int columns, byte[] content) {
        return element(
                14,
                join(
                        element(6, ints(kind, 0)),
                        element(5, ints(rows, columns)),
                        element(1, name.getBytes(StandardCharsets.US_ASCII)),
                        content));
    }

    private byte[] element(int type, byte[] data) {
        return data.length > 0 && data.length <= 4
                ? join(ints(data.length << 16 | type), Arrays.copyOf(data, 4))
                : join(ints(type, data.length), Arrays.copyOf(data, (data.length + 7) / 8 * 8));
    }

    private byte[] ints(int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(order);
        bytes.asIntBuffer().put(values);
        return bytes.array();
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }
}
