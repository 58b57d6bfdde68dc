package org.isoline.formats.array;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Contents;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.SampleClock;
import org.isoline.formats.channel.SampleClockFit;
import org.isoline.formats.channel.Samples;
import org.isoline.formats.channel.TimeAxis;

/** Arrays of which one holds the times of the others. It gives the rate and the gaps, and is no signal. */
public final class TimedFile implements ChannelFile {
    /** The label by which a file marks the times. */
    public static final String TIME = "time";

    private static final int PREVIEW_VALUES = 1 << 19;
    private static final int PREVIEW_SAMPLES = 20_000;
    /** Fewer values than this may rise by chance. */
    private static final int FEWEST_UNNAMED_TIMES = 50;

    private final Path file;
    private final ChannelFile arrays;
    private final int timeIndex;
    private final SampleClockFit fit;
    private final List<Channel> channels = new ArrayList<>();
    private final Consumer<String> warnings;

    private TimedFile(Path file, ChannelFile arrays, int timeIndex, TimeAxis axis, Consumer<String> warnings) {
        this.file = file;
        this.arrays = arrays;
        this.timeIndex = timeIndex;
        this.fit = axis.fit();
        this.warnings = warnings;
        double rateHz = axis.rateHz(
                arrays.channels().get(0).rateHz(), "channel " + timeIndex, text -> warnings.accept(file + ": " + text));
        arrays.channels().forEach(channel -> channels.add(channel.withRate(rateHz)));
        channels.set(
                timeIndex,
                new Channel(TIME, axis.assumedUnit().orElse(Double.isNaN(axis.rateHz()) ? "steps" : "s"), rateHz));
    }

    /** The arrays as they are, if none of them holds times. Times that give a rate come before a counter. */
    public static ChannelFile of(Path file, ChannelFile arrays, Consumer<String> warnings) throws IOException {
        int count = arrays.channels().size();
        if (count < 2) {
            return arrays;
        }
        double[][] heads =
                arrays.head(IntStream.range(0, count).toArray(), Math.min(PREVIEW_SAMPLES, PREVIEW_VALUES / count));
        return IntStream.range(0, count)
                .boxed()
                .flatMap(i -> axis(arrays.channels().get(i), heads[i]).map(axis -> Map.entry(i, axis)).stream())
                .min(Comparator.comparing(found -> Double.isNaN(found.getValue().rateHz())))
                .<ChannelFile>map(found -> new TimedFile(file, arrays, found.getKey(), found.getValue(), warnings))
                .orElse(arrays);
    }

    private static Optional<TimeAxis> axis(Channel channel, double[] values) {
        double[] times = Arrays.stream(values).filter(Double::isFinite).toArray();
        long rising = IntStream.range(1, times.length)
                .filter(i -> times[i] > times[i - 1])
                .count();
        long falling = IntStream.range(1, times.length)
                .filter(i -> times[i] < times[i - 1])
                .count();
        boolean advances = rising >= FEWEST_UNNAMED_TIMES && falling <= rising / 20;
        return SampleClockFit.of(times)
                .filter(fit -> channel.label().equals(TIME) || (advances && keepsItsPace(times, fit)))
                .map(TimeAxis::withoutUnit);
    }

    /** A slow signal rises for a while too, but not at one pace, and it comes down again. */
    private static boolean keepsItsPace(double[] times, SampleClockFit fit) {
        int stride = times.length / 10;
        double[] paces = IntStream.range(1, 10)
                .mapToDouble(i -> (times[i * stride] - times[(i - 1) * stride]) / (stride * fit.period()))
                .sorted()
                .toArray();
        return paces[0] > 0.7 && paces[paces.length / 2] < 1.1;
    }

    @Override
    public String format() {
        return arrays.format() + ", time in channel " + timeIndex;
    }

    @Override
    public List<Channel> channels() {
        return channels;
    }

    @Override
    public Contents contents() {
        return arrays.contents();
    }

    @Override
    public Samples read(int[] chosen) throws IOException {
        int[] withTimes = Arrays.copyOf(chosen, chosen.length + 1);
        withTimes[chosen.length] = timeIndex;
        return new Values(arrays.read(withTimes));
    }

    private final class Values implements Samples {
        private final Samples rows;
        private final SampleClock clock = new SampleClock(fit, 0);
        private final Deque<SampleBlock> ready = new ArrayDeque<>();
        private double lastTime = Double.NaN;

        Values(Samples rows) {
            this.rows = rows;
        }

        @Override
        public OptionalLong length() {
            return OptionalLong.empty();
        }

        @Override
        public Optional<SampleBlock> next() throws IOException {
            if (ready.isEmpty()) {
                rows.next()
                        .ifPresentOrElse(
                                this::splitAtGaps,
                                () -> clock.disagreement().ifPresent(text -> warnings.accept(file + ": " + text)));
            }
            return Optional.ofNullable(ready.pollFirst());
        }

        private void splitAtGaps(SampleBlock block) {
            double[] times = block.values()[block.values().length - 1];
            long[] indices = new long[times.length];
            Arrays.setAll(indices, i -> indexOf(times[i], block.firstSample() + i));
            for (int from = 0, to = 1; to <= times.length; to++) {
                if (to == times.length || indices[to] != indices[to - 1] + 1) {
                    double[][] values = new double[block.values().length - 1][];
                    for (int slot = 0; slot < values.length; slot++) {
                        values[slot] = Arrays.copyOfRange(block.values()[slot], from, to);
                    }
                    ready.add(new SampleBlock(indices[from], values));
                    from = to;
                }
            }
        }

        private long indexOf(double time, long row) {
            if (!Double.isFinite(time)) {
                return clock.next();
            }
            double step = time - lastTime;
            lastTime = time;
            long index = clock.next(step);
            if (clock.goesBack(step) || index >= MAX_LENGTH) {
                throw new FormatException(
                        file,
                        "the time " + (step < 0 ? "goes back" : "lies impossibly far ahead") + " at sample " + row
                                + "; save each recording by itself");
            }
            return index;
        }

        @Override
        public void close() throws IOException {
            rows.close();
        }
    }
}
