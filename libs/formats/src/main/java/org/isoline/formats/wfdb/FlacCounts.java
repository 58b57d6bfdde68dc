package org.isoline.formats.wfdb;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import org.isoline.formats.FormatException;
import org.jflac.FLACDecoder;
import org.jflac.FrameListener;
import org.jflac.frame.Frame;
import org.jflac.metadata.Metadata;
import org.jflac.metadata.StreamInfo;

/** A signal file in FLAC: one channel for each signal, all with the same number of samples in a frame. */
final class FlacCounts implements Counts {
    private final InputStream in;
    private final FLACDecoder decoder;
    private final int channels;
    private final int perFrame;
    private final long total;
    private int[][] block = new int[0][];
    private int used;
    private int available;
    private boolean ended;

    /** In FLAC, the header's byte offset counts samples of each channel. */
    FlacCounts(Path file, int channels, int perFrame, long offset) throws IOException {
        this.channels = channels;
        this.perFrame = perFrame;
        this.in = new BufferedInputStream(Files.newInputStream(file));
        this.decoder = new FLACDecoder(new SequenceInputStream(new ByteArrayInputStream(streamInfoAlone(in)), in));
        decoder.addFrameListener(new DamageListener());
        StreamInfo info =
                streamInfo().filter(found -> found.getChannels() == channels).orElse(null);
        if (info == null) {
            in.close();
            throw new FormatException(
                    file,
                    "is not the FLAC stream of " + channels + " signals that its header announces; get the file again");
        }
        this.total = info.getTotalSamples() - offset;
        for (long left = offset; left > 0 && hasMore(); left--) {
            used++;
        }
    }

    /** The library sizes its buffers by what the other metadata blocks claim, so they are skipped here. */
    private static byte[] streamInfoAlone(InputStream in) throws IOException {
        byte[] start = in.readNBytes(42);
        if (!new String(start, StandardCharsets.ISO_8859_1).matches("(?s)fLaC[\\x00\\x80]\\x00\\x00\\x22.{34}")) {
            in.close();
            return new byte[0];
        }
        try {
            // Each block starts with a bit that marks the last, its type, and its length.
            for (int head = start[4]; head >= 0; ) {
                head = new DataInputStream(in).readInt();
                in.skipNBytes(head & 0xFFFFFF);
            }
        } catch (EOFException truncated) {
            // No samples follow, which is reported as for any truncated file.
        }
        start[4] = Byte.MIN_VALUE;
        return start;
    }

    private final class DamageListener implements FrameListener {
        @Override
        public void processMetadata(Metadata metadata) {}

        @Override
        public void processFrame(Frame frame) {}

        @Override
        public void processError(String message) {
            ended = true;
        }
    }

    private Optional<StreamInfo> streamInfo() {
        try {
            return Optional.of(decoder.readStreamInfo());
        } catch (IOException | RuntimeException damaged) {
            return Optional.empty();
        }
    }

    @Override
    public OptionalLong frames() {
        return total > 0 ? OptionalLong.of(total / perFrame) : OptionalLong.empty();
    }

    @Override
    public int read(int[] counts, int wanted) {
        int frameSize = channels * perFrame;
        for (int frame = 0; frame < wanted; frame += frameSize) {
            for (int i = 0; i < perFrame; i++, used++) {
                if (!hasMore()) {
                    return frame;
                }
                for (int channel = 0; channel < channels; channel++) {
                    counts[frame + channel * perFrame + i] = block[channel][used];
                }
            }
        }
        return wanted;
    }

    /** The file ends at its first damaged block, as the library would go on after it at the wrong time. */
    private boolean hasMore() {
        if (used == available && !ended) {
            try {
                Frame frame = decoder.readNextFrame();
                ended |= frame == null || frame.header.channels != channels || decoder.getBadFrames() > 0;
                if (!ended) {
                    block = new int[channels][];
                    Arrays.setAll(block, channel -> decoder.getChannelData()[channel].getOutput());
                    used = 0;
                    available = frame.header.blockSize;
                }
            } catch (IOException | RuntimeException damaged) {
                ended = true;
            }
        }
        return used < available;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
