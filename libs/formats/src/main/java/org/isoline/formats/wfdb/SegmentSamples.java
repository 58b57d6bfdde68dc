package org.isoline.formats.wfdb;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.Samples;
import org.isoline.formats.wfdb.Header.Signal;

/** The chosen signals of a single-segment record, from however many files they lie in. */
final class SegmentSamples implements Samples {
    private final List<SignalFile> files = new ArrayList<>();
    private final int slotCount;
    private final int perFrame;
    private final int blockFrames;
    private final OptionalLong frames;
    private final long longestSkew;
    private long position;
    private long reached;

    /**
     * Opens the signal files.
     *
     * @param signals for each place in the output, the index of its signal in the header; -1 leaves it missing
     * @param perFrame the samples in each frame of the output
     */
    SegmentSamples(Header header, int[] signals, int perFrame, Consumer<String> warnings) throws IOException {
        this.slotCount = signals.length;
        this.perFrame = perFrame;
        Map<String, Map<Integer, Integer>> passes = new LinkedHashMap<>();
        long skew = 0;
        for (int slot = 0; slot < signals.length; slot++) {
            if (signals[slot] >= 0 && isStored(header.signals().get(signals[slot]))) {
                Signal signal = header.signals().get(signals[slot]);
                passes.computeIfAbsent(signal.skew() + " " + signal.file(), key -> new TreeMap<>())
                        .put(slot, signals[slot]);
                skew = Math.max(skew, signal.skew());
            }
        }
        this.longestSkew = skew;
        try {
            open(header, passes.values(), warnings);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
        this.frames = files.stream().allMatch(file -> file.frames().isPresent())
                ? OptionalLong.of(files.stream()
                        .mapToLong(file -> file.frames().orElseThrow())
                        .max()
                        .orElse(0))
                : OptionalLong.empty();
        int widest = files.stream().mapToInt(SignalFile::frameSize).max().orElse(1);
        this.blockFrames = Math.max(1, Math.min(BLOCK / perFrame, 16 * BLOCK / widest));
    }

    private static boolean isStored(Signal signal) {
        return signal.encoding() != Encoding.NOTHING && !signal.file().equals("~");
    }

    private void open(Header header, Collection<Map<Integer, Integer>> passes, Consumer<String> warnings)
            throws IOException {
        Set<Path> absent = new LinkedHashSet<>();
        for (Map<Integer, Integer> slots : passes) {
            Path file = header.sibling(
                    header.signals().get(slots.values().iterator().next()).file());
            if (Files.isRegularFile(file)) {
                files.add(new SignalFile(header, slots, warnings));
            } else {
                absent.add(file);
            }
        }
        if (files.isEmpty() && !absent.isEmpty()) {
            throw new NoSuchFileException(absent.iterator().next().toString());
        }
        absent.forEach(file -> warnings.accept(
                file + ": this signal file is missing, so its leads are too; put it beside the header"));
        files.forEach(SignalFile::checkLength);
    }

    @Override
    public OptionalLong length() {
        return frames.stream().map(count -> count * perFrame).findFirst();
    }

    @Override
    public Optional<SampleBlock> next() throws IOException {
        int wanted = (int) Math.min(blockFrames, frames.orElse(Long.MAX_VALUE) - position);
        double[][] values = new double[slotCount][0];
        for (SignalFile file : files) {
            int got = wanted > 0 ? file.read(values, wanted) : 0;
            reached = got > 0 ? Math.max(reached, position + got) : reached;
        }
        // A skewed signal ends early, which does not shorten the record.
        int count = (int) Math.min(wanted, reached + (frames.isPresent() && reached > 0 ? longestSkew : 0) - position);
        if (count <= 0) {
            return Optional.empty();
        }
        for (int slot = 0; slot < slotCount; slot++) {
            double[] full = values[slot].length == 0
                    ? SampleBlock.missing(1, wanted * perFrame)[0]
                    : SampleBlock.held(values[slot], wanted * perFrame);
            values[slot] = count == wanted ? full : Arrays.copyOf(full, count * perFrame);
        }
        position += count;
        return Optional.of(new SampleBlock((position - count) * perFrame, values));
    }

    @Override
    public void close() throws IOException {
        for (SignalFile file : files) {
            file.close();
        }
    }
}
