package org.isoline.storage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Reads a file from any position through a small buffer, up to the size that it had when this was made. */
final class FileWindow extends InputStream {
    private static final int BUFFER_BYTES = 4096;

    private final FileChannel channel;
    private final long size;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
    private long bufferedFrom;

    FileWindow(FileChannel channel) throws IOException {
        this.channel = channel;
        this.size = channel.size();
    }

    long size() {
        return size;
    }

    long position() {
        return bufferedFrom + buffer.position();
    }

    void moveTo(long position) {
        if (position >= bufferedFrom && position <= bufferedFrom + buffer.limit()) {
            buffer.position((int) (position - bufferedFrom));
        } else {
            bufferedFrom = position;
            buffer.limit(0);
        }
    }

    @Override
    public int read() throws IOException {
        return hasMore() ? Byte.toUnsignedInt(buffer.get()) : -1;
    }

    @Override
    public int read(byte[] into, int offset, int most) throws IOException {
        if (most > 0 && !hasMore()) {
            return -1;
        }
        int count = Math.min(most, buffer.remaining());
        buffer.get(into, offset, count);
        return count;
    }

    private boolean hasMore() throws IOException {
        if (!buffer.hasRemaining() && position() < size) {
            bufferedFrom = position();
            buffer.clear().limit((int) Math.min(BUFFER_BYTES, size - bufferedFrom));
            channel.read(buffer, bufferedFrom);
            buffer.flip();
        }
        return buffer.hasRemaining();
    }
}
