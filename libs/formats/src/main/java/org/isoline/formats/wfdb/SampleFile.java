package org.isoline.formats.wfdb;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** The counts of one signal file, in the order in which they are stored. */
final class SampleFile implements Closeable {
    static final int INVALID = Integer.MIN_VALUE;

    private final InputStream in;
    private final int format;
    private final ByteBuffer buffer =
            ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN).limit(0);
    private int sharedByte = -1;

    SampleFile(Path file, int format, long byteOffset) throws IOException {
        this.in = Files.newInputStream(file);
        this.format = format;
        in.skipNBytes(Math.min(byteOffset, Files.size(file)));
    }

    /** Fills the array as far as the file goes, and returns how far that is. */
    int read(int[] counts) throws IOException {
        int n = 0;
        while (n < counts.length && has(format == 212 ? (sharedByte < 0 ? 2 : 1) : format / 8)) {
            counts[n++] = switch (format) {
                case 212 -> marked(twelveBits() << 20 >> 20, -2048);
                case 16 -> marked(buffer.getShort(), Short.MIN_VALUE);
                default -> buffer.getInt();
            };
        }
        return n;
    }

    private int twelveBits() {
        int low = buffer.get() & 0xFF;
        if (sharedByte < 0) {
            sharedByte = buffer.get() & 0xFF;
            return (sharedByte & 0x0F) << 8 | low;
        }
        int value = (sharedByte & 0xF0) << 4 | low;
        sharedByte = -1;
        return value;
    }

    private static int marked(int count, int invalid) {
        return count == invalid ? INVALID : count;
    }

    private boolean has(int bytes) throws IOException {
        if (buffer.remaining() < bytes) {
            buffer.compact();
            buffer.limit(buffer.position() + in.readNBytes(buffer.array(), buffer.position(), buffer.remaining()))
                    .position(0);
        }
        return buffer.remaining() >= bytes;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
