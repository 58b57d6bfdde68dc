package org.isoline.formats.wfdb;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.isoline.dsp.Chunk;
import org.isoline.formats.FormatException;
import org.isoline.formats.ReadOptions;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.formats.Unit;

/** Reads a WFDB record in format 212, 16 or 32. */
public final class WfdbReader implements SignalReader {
    private final Path path;
    private final Header header;
    private final ReadOptions options;
    private final int[] chosen;
    private final SignalInfo info;
    private final Map<String, SampleFile> files = new LinkedHashMap<>();
    private long position;

    public WfdbReader(Path headerFile, ReadOptions options) {
        this.path = headerFile;
        this.header = Header.read(headerFile);
        this.options = options;
        this.chosen = options.select(
                headerFile, header.signals().stream().map(Header.Signal::name).toList());
        List<Header.Signal> signals =
                Arrays.stream(chosen).mapToObj(header.signals()::get).toList();
        this.info = new SignalInfo(
                header.rateHz(),
                signals.stream().map(Header.Signal::name).toList(),
                header.length(),
                signals.stream().allMatch(signal -> Unit.named(signal.unit()).isPresent()));
        for (Header.Signal signal : signals) {
            Path file = headerFile.resolveSibling(signal.file());
            try {
                if (!files.containsKey(signal.file())) {
                    files.put(signal.file(), new SampleFile(file, signal.format(), signal.byteOffset()));
                }
            } catch (IOException e) {
                close();
                throw new FormatException(file, e);
            }
        }
    }

    @Override
    public SignalInfo info() {
        return info;
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        int wanted = (int) Math.min(maxSamples, header.length().orElse(Long.MAX_VALUE) - position);
        int length = wanted;
        float[][] microvolts = new float[chosen.length][wanted];
        for (Map.Entry<String, SampleFile> file : files.entrySet()) {
            length = Math.min(length, readFrames(file.getKey(), file.getValue(), microvolts));
        }
        if (length == 0 && wanted > 0 && header.length().isPresent()) {
            options.warnings()
                    .accept(path + ": the signal ends after " + position + " of "
                            + header.length().getAsLong() + " samples");
        }
        position += length;
        return length == 0
                ? Optional.empty()
                : Optional.of(new Chunk(position - length, microvolts).slice(position - length, position));
    }

    private int readFrames(String name, SampleFile file, float[][] microvolts) {
        int[] inFile = IntStream.range(0, header.signals().size())
                .filter(i -> header.signals().get(i).file().equals(name))
                .toArray();
        int[] counts = new int[microvolts[0].length * inFile.length];
        int frames;
        try {
            frames = file.read(counts) / inFile.length;
        } catch (IOException e) {
            throw new FormatException(path.resolveSibling(name), e);
        }
        for (int lead = 0; lead < chosen.length; lead++) {
            int column = Arrays.binarySearch(inFile, chosen[lead]);
            Header.Signal signal = header.signals().get(chosen[lead]);
            double perUnit = Unit.named(signal.unit()).map(Unit::microvolts).orElse(signal.gain());
            for (int i = 0; column >= 0 && i < frames; i++) {
                int count = counts[i * inFile.length + column];
                microvolts[lead][i] = count == SampleFile.INVALID
                        ? Float.NaN
                        : (float) (((double) count - signal.baseline()) * perUnit / signal.gain());
            }
        }
        return frames;
    }

    @Override
    public void close() {
        try {
            for (SampleFile file : files.values()) {
                file.close();
            }
        } catch (IOException e) {
            throw new FormatException(path, e);
        }
    }
}
