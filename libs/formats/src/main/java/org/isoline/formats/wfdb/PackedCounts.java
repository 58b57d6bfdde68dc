package org.isoline.formats.wfdb;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.isoline.formats.channel.Samples;

/** A signal file that is not compressed. */
final class PackedCounts implements Counts {
    private final InputStream in;
    private final Encoding encoding;
    private final long frames;
    private final byte[] bytes;
    private final int[] unpacked;
    private int used;
    private int available;

    PackedCounts(Path file, Encoding encoding, long byteOffset, int frameSize) throws IOException {
        long size = Files.size(file);
        this.encoding = encoding;
        this.frames = encoding.samplesIn(Math.max(0, size - byteOffset)) / frameSize;
        this.bytes = new byte[Samples.BLOCK * 2 * encoding.groupBytes];
        this.unpacked = new int[Samples.BLOCK * 2 * encoding.groupSamples];
        this.in = Files.newInputStream(file);
        in.skipNBytes(Math.min(byteOffset, size));
    }

    @Override
    public OptionalLong frames() {
        return OptionalLong.of(frames);
    }

    @Override
    public int read(int[] counts, int wanted) throws IOException {
        int done = 0;
        while (done < wanted) {
            if (used == available) {
                used = 0;
                available = (int) encoding.samplesIn(in.readNBytes(bytes, 0, bytes.length));
                if (available == 0) {
                    break;
                }
                encoding.unpack(bytes, unpacked, available);
            }
            int count = Math.min(wanted - done, available - used);
            System.arraycopy(unpacked, used, counts, done, count);
            used += count;
            done += count;
        }
        return done;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
