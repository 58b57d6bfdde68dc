package org.isoline.formats.matlab;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.InflaterInputStream;

/**
 * A real matrix in a MAT-file, and where its values lie: column after column.
 *
 * @param name of the variable, or of the field within it
 * @param elementOffset where the variable starts in the file
 * @param skip from there to the first value, in bytes after inflating
 */
record Matrix(
        String name,
        int rows,
        int columns,
        Storage storage,
        ByteOrder order,
        long elementOffset,
        boolean compressed,
        long skip) {
    /** How a value is stored, which need not be the variable's class. */
    enum Storage {
        INT8(1),
        UINT8(1),
        INT16(2),
        UINT16(2),
        INT32(4),
        UINT32(4),
        INT64(8),
        SINGLE(4),
        DOUBLE(8);

        final int bytes;

        Storage(int bytes) {
            this.bytes = bytes;
        }

        double next(ByteBuffer buffer) {
            return switch (this) {
                case INT8 -> buffer.get();
                case UINT8 -> buffer.get() & 0xFF;
                case INT16 -> buffer.getShort();
                case UINT16 -> buffer.getChar();
                case INT32 -> buffer.getInt();
                case UINT32 -> (double) Integer.toUnsignedLong(buffer.getInt());
                case INT64 -> (double) buffer.getLong();
                case SINGLE -> buffer.getFloat();
                case DOUBLE -> buffer.getDouble();
            };
        }
    }

    /** Time runs along the longer side. */
    int samples() {
        return Math.max(rows, columns);
    }

    int signals() {
        return Math.min(rows, columns);
    }

    static InputStream open(Path file, long offset, boolean compressed) throws IOException {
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

        Cursor(Path file, int[] wanted) throws IOException {
            this.wanted = wanted;
            this.in = open(file, elementOffset, compressed);
            try {
                in.skipNBytes(skip + (isInterleaved() ? 0 : (long) wanted[0] * rows * storage.bytes));
            } catch (EOFException truncated) {
                // The first read then finds nothing.
            }
        }

        /** Fewer than asked for if the file ends. */
        double[][] read(int count) throws IOException {
            byte[] bytes = new byte[count * stride * storage.bytes];
            int filled = 0;
            try {
                for (int got = 0; got >= 0 && filled < bytes.length; filled += Math.max(0, got)) {
                    got = in.read(bytes, filled, bytes.length - filled);
                }
            } catch (EOFException truncated) {
                // What was inflated up to here is good.
            }
            ByteBuffer buffer = ByteBuffer.wrap(bytes).order(order);
            double[][] values = new double[wanted.length][filled / (stride * storage.bytes)];
            for (int signal = 0; signal < wanted.length; signal++) {
                for (int i = 0; i < values[signal].length; i++) {
                    buffer.position((i * stride + (isInterleaved() ? wanted[signal] : 0)) * storage.bytes);
                    values[signal][i] = storage.next(buffer);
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
