package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResamplerTest {
    /** Blocks of this length, with a gap wherever the signal is infinite. */
    private static Samples source(int length, int blockLength, IntToDoubleFunction signal) {
        Deque<SampleBlock> blocks = new ArrayDeque<>();
        for (int from = 0; from < length; from += blockLength) {
            double[] values = IntStream.range(from, Math.min(length, from + blockLength))
                    .mapToDouble(signal)
                    .toArray();
            if (!Double.isInfinite(values[0])) {
                blocks.add(new SampleBlock(from, new double[][] {values}));
            }
        }
        return new Samples() {
            @Override
            public OptionalLong length() {
                return OptionalLong.of(length);
            }

            @Override
            public Optional<SampleBlock> next() {
                return Optional.ofNullable(blocks.poll());
            }

            @Override
            public void close() {}
        };
    }

    private static NavigableMap<Long, Double> all(Samples samples) throws IOException {
        NavigableMap<Long, Double> values = new TreeMap<>();
        for (Optional<SampleBlock> block = samples.next(); block.isPresent(); block = samples.next()) {
            for (int i = 0; i < block.get().length(); i++) {
                assertThat(values.put(block.get().firstSample() + i, block.get().values()[0][i]))
                        .isNull();
            }
        }
        return values;
    }

    @ParameterizedTest
    @CsvSource({
        "360, 250, 40, 1",
        "128, 500, 50, 1",
        "512.508, 250, 100, 1",
        "8000, 1000, 400, 1",
        "1000, 250, 125, 0",
        "360, 100, 60, 0",
        "8000, 500, 3010, 0"
    })
    void aToneKeepsItsTimeAndSizeOrIsRemovedWhereItWouldAlias(double fromHz, double toHz, double toneHz, double gain)
            throws IOException {
        int length = (int) (4 * fromHz);
        Resampler resampler =
                new Resampler(source(length, 100, i -> Math.cos(2 * Math.PI * toneHz * i / fromHz)), fromHz, toHz);

        NavigableMap<Long, Double> output = all(resampler);

        assertThat(output).hasSize((int) (4 * toHz));
        assertThat(resampler.length()).hasValue(output.size());
        output.subMap((long) toHz / 2, (long) (3.5 * toHz))
                .forEach((i, value) ->
                        assertThat(value).isCloseTo(gain * Math.cos(2 * Math.PI * toneHz * i / toHz), within(1e-4)));
    }

    @Test
    void missingSamplesAndGapsStayWhereTheyAreAndLeaveNoRipple() throws IOException {
        IntToDoubleFunction signal = i -> i >= 500 && i < 510
                ? Double.NaN
                : i >= 1000 && i < 2000 ? Double.POSITIVE_INFINITY : i < 500 ? 700 : -300;

        NavigableMap<Long, Double> output = all(new Resampler(source(3000, 100, signal), 500, 250));

        assertThat(output.keySet())
                .containsExactlyElementsOf(LongStream.range(0, 1500)
                        .filter(i -> i < 500 || i >= 1000)
                        .boxed()
                        .toList());
        output.forEach((i, value) -> assertThat(value).isCloseTo(signal.applyAsDouble((int) (2 * i)), within(1e-9)));
    }

    @Test
    void theBlocksOfTheSourceDoNotShow() throws IOException {
        double[] noise = new Random(1).doubles(5000).toArray();

        assertThat(all(new Resampler(source(5000, 7, i -> noise[i]), 360, 257.3)))
                .isEqualTo(all(new Resampler(source(5000, 5000, i -> noise[i]), 360, 257.3)));
    }
}
