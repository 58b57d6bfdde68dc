package org.isoline.formats.wfdb;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.isoline.formats.FormatException;
import org.isoline.formats.LeadNames;
import org.isoline.formats.wfdb.Header.Signal;

/** One pass over a signal file, for those of its chosen signals that have the same skew. */
final class SignalFile implements Closeable {
    private final Path file;
    private final Header header;
    private final Counts counts;
    private final Consumer<String> warnings;
    private final List<Track> tracks = new ArrayList<>();
    private final int frameSize;
    private final long skew;
    private int[] buffer = new int[0];
    private long position;
    private boolean cutShort;

    private static final class Track {
        final Signal signal;
        final int slot;
        final int place;
        int last;
        int sum;

        Track(Signal signal, int slot, int place) {
            this.signal = signal;
            this.slot = slot;
            this.place = place;
            this.last = signal.initialValue();
        }
    }

    /** {@code slots} maps each place in the output to the index of its signal in the header. */
    SignalFile(Header header, Map<Integer, Integer> slots, Consumer<String> warnings) throws IOException {
        Signal first = header.signals().get(slots.values().iterator().next());
        List<Signal> stored = header.signals().stream()
                .filter(signal -> signal.file().equals(first.file()))
                .toList();
        this.file = header.sibling(first.file());
        this.header = header;
        this.warnings = warnings;
        this.skew = first.skew();
        this.frameSize = stored.stream().mapToInt(Signal::perFrame).sum();
        slots.forEach((slot, index) -> tracks.add(new Track(
                header.signals().get(index),
                slot,
                header.signals().subList(0, index).stream()
                        .filter(signal -> signal.file().equals(first.file()))
                        .mapToInt(Signal::perFrame)
                        .sum())));
        Encoding encoding = first.encoding();
        if (stored.stream()
                .anyMatch(s -> s.encoding() != encoding || (encoding.isFlac() && s.perFrame() != first.perFrame()))) {
            throw new FormatException(header.file(), "gives different formats for one signal file; correct the header");
        }
        long offset = stored.get(0).byteOffset();
        this.counts = encoding.isFlac()
                ? new FlacCounts(file, stored.size(), first.perFrame(), offset)
                : new PackedCounts(file, encoding, offset, frameSize);
    }

    /** The frames that both the header and the file have, if either says. */
    OptionalLong frames() {
        return LongStream.concat(
                        counts.frames().stream(), LongStream.of(header.frames()).filter(frames -> frames > 0))
                .min();
    }

    int frameSize() {
        return frameSize;
    }

    /** Warns if the file is known to be shorter than its header says. */
    void checkLength() {
        counts.frames().ifPresent(this::warnIfShort);
    }

    /** Puts the values of the next frames into their slots, each at its own rate. Returns the frames that the file had. */
    int read(double[][] slots, int frames) throws IOException {
        while (position < skew && !cutShort && fill((int) Math.min(frames, skew - position)) > 0) {
            // The frames before the skew count towards the checksum alone.
        }
        long before = Math.min(position, skew);
        int got = fill(frames);
        for (Track track : tracks) {
            slots[track.slot] = physical(track, got, frames);
        }
        return before < skew ? 0 : got;
    }

    private double[] physical(Track track, int got, int frames) {
        int perFrame = track.signal.perFrame();
        int invalid = track.signal.encoding().invalid;
        double baseline = (double) track.signal.baseline();
        double gain = track.signal.gain();
        double[] values = new double[frames * perFrame];
        for (int k = 0; k < perFrame; k++) {
            for (int frame = 0, i = track.place + k; frame < got; frame++, i += frameSize) {
                values[frame * perFrame + k] = buffer[i] == invalid ? Double.NaN : (buffer[i] - baseline) / gain;
            }
        }
        Arrays.fill(values, got * perFrame, values.length, Double.NaN);
        return values;
    }

    private int fill(int frames) throws IOException {
        if (buffer.length < frames * frameSize) {
            buffer = new int[frames * frameSize];
        }
        int got = counts.read(buffer, frames * frameSize) / frameSize;
        int summed = (int) Math.max(0, Math.min(got, header.frames() - position));
        for (Track track : tracks) {
            if (track.signal.encoding() == Encoding.DIFFERENCES) {
                accumulate(track, got);
            }
            int sum = 0;
            for (int k = 0; k < track.signal.perFrame(); k++) {
                for (int i = track.place + k; i < summed * frameSize; i += frameSize) {
                    sum += buffer[i];
                }
            }
            track.sum += sum;
        }
        if (summed > 0 && position + summed == header.frames()) {
            checkSums();
        }
        position += got;
        if (got < frames) {
            warnIfShort(position);
        }
        return got;
    }

    private void accumulate(Track track, int frames) {
        for (int frame = track.place; frame < frames * frameSize; frame += frameSize) {
            for (int i = frame; i < frame + track.signal.perFrame(); i++) {
                track.last += buffer[i];
                buffer[i] = track.last;
            }
        }
    }

    private void checkSums() {
        List<String> wrong = tracks.stream()
                .filter(track -> track.signal.checksum() != 0 && track.signal.checksum() != (short) track.sum)
                .map(track -> LeadNames.canonical(track.signal.name()))
                .toList();
        if (!wrong.isEmpty()) {
            warnings.accept(file + ": the checksum of " + String.join(", ", wrong)
                    + " differs from the header's, so samples may be damaged; they are used as they are");
        }
    }

    private void warnIfShort(long frames) {
        long announced = header.frames() > 0 ? header.frames() : counts.frames().orElse(0);
        if (frames < announced && !cutShort) {
            warnings.accept(file + ": is truncated or damaged after " + frames + " of its " + announced
                    + " frames; those are used, and a new copy may have the rest");
            cutShort = true;
        }
    }

    @Override
    public void close() throws IOException {
        counts.close();
    }
}
