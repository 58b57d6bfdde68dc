package org.isoline.formats.array;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.Channel;

/**
 * A real matrix in a file, and where its values lie: column after column.
 *
 * @param name of the variable, or of the field within it
 * @param elementOffset where the variable starts in the file
 * @param skip from there to the first value, in bytes after inflating
 */
public record Matrix(
        String name,
        int rows,
        int columns,
        Storage storage,
        ByteOrder order,
        long elementOffset,
        boolean compressed,
        long skip) {
    private static final int PREVIEW_SAMPLES = 20_000;
    private static final int MAX_INFLATED_BYTES = 256 << 20;

    /** How a value is stored, which need not be the variable's class. */
    public enum Storage {
        INT8(1),
        UINT8(1),
        INT16(2),
        UINT16(2),
        INT32(4),
        UINT32(4),
        INT64(8),
        SINGLE(4),
        DOUBLE(8);

        public final int bytes;

        Storage(int bytes) {
            this.bytes = bytes;
        }

        /** The value that starts at this byte. */
        public double at(ByteBuffer buffer, int at) {
            return switch (this) {
                case INT8 -> buffer.get(at);
                case UINT8 -> buffer.get(at) & 0xFF;
                case INT16 -> buffer.getShort(at);
                case UINT16 -> buffer.getChar(at);
                case INT32 -> buffer.getInt(at);
                case UINT32 -> (double) Integer.toUnsignedLong(buffer.getInt(at));
                case INT64 -> (double) buffer.getLong(at);
                case SINGLE -> buffer.getFloat(at);
                case DOUBLE -> buffer.getDouble(at);
            };
        }
    }

    /** Values that can be read in any order. */
    public record Loaded(ByteBuffer bytes, Storage storage) {
        public int length() {
            return bytes.limit() / storage.bytes;
        }

        public double at(int index) {
            return storage.at(bytes, index * storage.bytes);
        }
    }

    /** Time runs along the longer side. */
    public int samples() {
        return Math.max(rows, columns);
    }

    public int signals() {
        return Math.min(rows, columns);
    }

    /** The first values of one signal. */
    public double[] head(Path file, int signal) throws IOException {
        try (Cursor cursor = new Cursor(file, new int[] {signal})) {
            return cursor.read(Math.min(samples(), Math.min(PREVIEW_SAMPLES, 32 * PREVIEW_SAMPLES / signals())))[0];
        }
    }

    /** The unit of each signal, where the file gives none. */
    public List<String> unstatedUnits(Path file) throws IOException {
        List<String> units = new ArrayList<>();
        for (int signal = 0; signal < signals(); signal++) {
            double[] values = head(file, signal);
            // A flat lead among fractions is in their unit.
            boolean flat = Arrays.stream(values).distinct().limit(2).count() < 2;
            units.add(flat && units.contains("") ? "" : Channel.unstatedUnit(Arrays.stream(values)));
        }
        return units;
    }

    /** As many of the values as the file has. They are mapped, unless they must be inflated. */
    public Loaded load(Path file) throws IOException {
        long wanted = (long) rows * columns * storage.bytes;
        if (wanted > (compressed ? MAX_INFLATED_BYTES : Integer.MAX_VALUE)) {
            throw new FormatException(file, "has too large an array; export it in shorter parts, or as text");
        }
        if (!compressed) {
            return new Loaded(MappedBytes.of(file, elementOffset + skip, wanted).order(order), storage);
        }
        try (Cursor cursor = new Cursor(file, new int[] {0})) {
            return new Loaded(cursor.bytes((int) wanted), storage);
        }
    }

    public static InputStream open(Path file, long offset, boolean compressed) throws IOException {
        InputStream in = Files.newInputStream(file);
        in.skipNBytes(Math.min(offset, Files.size(file)));
        InputStream buffered = new BufferedInputStream(in, 1 << 15);
        return compressed ? new BufferedInputStream(new InflaterInputStream(buffered), 1 << 15) : buffered;
    }

    /** Reads some of the matrix's signals in one pass. Where they lie one after the other, that can be one alone. */
    final class Cursor implements Closeable {
        private final InputStream in;
        private final int[] wanted;
        private final int stride = isInterleaved() ? rows : 1;

        private final Path file;

        Cursor(Path file, int[] wanted) throws IOException {
            this.file = file;
            this.wanted = wanted;
            this.in = open(file, elementOffset, compressed);
            try {
                in.skipNBytes(skip + (isInterleaved() ? 0 : (long) wanted[0] * rows * storage.bytes));
            } catch (EOFException truncated) {
                // The first read then finds nothing.
            } catch (ZipException e) {
                in.close();
                throw damaged();
            }
        }

        private FormatException damaged() {
            return new FormatException(file, "is damaged; save or copy it again");
        }

        private ByteBuffer bytes(int count) throws IOException {
            byte[] bytes = new byte[count];
            int filled = 0;
            try {
                for (int got = 0; got >= 0 && filled < bytes.length; filled += Math.max(0, got)) {
                    got = in.read(bytes, filled, bytes.length - filled);
                }
            } catch (EOFException truncated) {
                // What was inflated up to here is good.
            } catch (ZipException e) {
                throw damaged();
            }
            return ByteBuffer.wrap(bytes, 0, filled).order(order);
        }

        /** Fewer than asked for if the file ends. */
        double[][] read(int count) throws IOException {
            ByteBuffer buffer = bytes(count * stride * storage.bytes);
            double[][] values = new double[wanted.length][buffer.limit() / (stride * storage.bytes)];
            for (int signal = 0; signal < wanted.length; signal++) {
                for (int i = 0; i < values[signal].length; i++) {
                    values[signal][i] =
                            storage.at(buffer, (i * stride + (isInterleaved() ? wanted[signal] : 0)) * storage.bytes);
                }
            }
            return values;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    boolean isInterleaved() {
        return rows < columns;
    }
}
