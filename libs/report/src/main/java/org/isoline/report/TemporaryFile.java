package org.isoline.report;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.isoline.formats.FormatException;

/** Bytes that are appended and later read anywhere. The file lies beside the report, and goes when this is closed. */
final class TemporaryFile implements AutoCloseable {
    private final Path report;
    private final FileChannel channel;
    private final OutputStream out;
    private long size;

    TemporaryFile(Path report) {
        this.report = report;
        try {
            Path file = Files.createTempFile(report.toAbsolutePath().getParent(), ".report", ".tmp");
            channel = FileChannel.open(
                    file, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new FormatException(report, e);
        }
        out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
    }

    long size() {
        return size;
    }

    void append(byte[] bytes) {
        try {
            out.write(bytes);
        } catch (IOException e) {
            throw new FormatException(report, e);
        }
        size += bytes.length;
    }

    ByteBuffer read(long position, int length) {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        try {
            out.flush();
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, position + bytes.position()) < 0) {
                    throw new IOException("its temporary file is cut short");
                }
            }
        } catch (IOException e) {
            throw new FormatException(report, e);
        }
        return bytes.flip();
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new FormatException(report, e);
        }
    }
}
