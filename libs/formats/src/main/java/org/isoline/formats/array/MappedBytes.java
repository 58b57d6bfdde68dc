package org.isoline.formats.array;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.isoline.formats.FormatException;

/** A file's bytes, without loading them. */
public final class MappedBytes {
    private MappedBytes() {}

    /** The whole file, little-endian. */
    public static ByteBuffer of(Path file) throws IOException {
        if (Files.size(file) > Integer.MAX_VALUE) {
            throw new FormatException(file, "is larger than 2 GB; export it in shorter parts");
        }
        return of(file, 0, Integer.MAX_VALUE).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Fewer than asked for if the file ends. */
    static ByteBuffer of(Path file, long offset, long length) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            long from = Math.min(offset, channel.size());
            return channel.map(FileChannel.MapMode.READ_ONLY, from, Math.min(length, channel.size() - from));
        }
    }
}
