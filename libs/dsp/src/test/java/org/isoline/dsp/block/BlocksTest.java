package org.isoline.dsp.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.isoline.dsp.state.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each block against its definition, worked out directly. */
class BlocksTest {
    private static final double[] NOISE =
            new Random(1).doubles(3000, -1000, 1000).toArray();

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7, 300, 700})
    void aDelayLineShifts(int length) {
        double[] taps = new double[length + 1];
        taps[length] = 1;
        assertConvolves(() -> new DelayLine(length), taps, 1);
    }

    @ParameterizedTest
    @CsvSource({"1,1", "3,1", "8,4", "11,64", "601,1"})
    void aFirConvolves(int length, int spacing) {
        double[] taps = new Random(length).doubles(length, -1, 1).toArray();
        assertConvolves(() -> new Fir(taps, spacing), taps, spacing);
    }

    @ParameterizedTest
    @CsvSource({"1,1,1", "537,1,1", "64,1,1", "33,10,1", "66,5,-1", "67,3,-1", "7,1,-1"})
    void bothFormsOfACombAverageEvenlySpacedSamples(int count, int spacing, int sign) {
        double[] taps = new double[count];
        Arrays.setAll(taps, k -> Math.pow(sign, k) / count);
        Comb comb = new Comb(count, spacing, sign);
        assertConvolves(comb::recursive, taps, spacing);
        assertConvolves(comb::cascade, taps, spacing);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 6})
    void aRunningMedianIsTheMiddleOfItsSortedWindow(int half) {
        double[] coarse = Arrays.stream(NOISE).map(x -> Math.floor(x / 200)).toArray();
        double[] y = run(() -> new RunningMedian(half), coarse);
        for (int i = 2 * half; i < y.length; i++) {
            assertThat(y[i])
                    .isEqualTo(
                            Arrays.stream(coarse, i - 2 * half, i + 1).sorted().toArray()[half]);
        }
    }

    @Test
    void blocksCombineInSeriesAndInParallel() {
        assertConvolves(
                () -> Sum.inputLess(1, Series.of(2, () -> new MovingAverage(2))), new double[] {-0.25, 0.5, -0.25}, 1);
    }

    @Test
    void aFirGivesTheSameBitsInShortBlocksAsInLongOnes() {
        double[] taps = new Random(3).doubles(23, -1, 1).toArray();
        double[] whole = Arrays.copyOf(NOISE, Block.MAX_LENGTH);
        new Fir(taps).process(whole, whole.length);
        Fir fir = new Fir(taps);
        for (int i = 0; i < whole.length; i++) {
            double[] one = {NOISE[i]};
            fir.process(one, 1);
            assertThat(one[0]).isEqualTo(whole[i]);
        }
    }

    @Test
    void halvingTheRateSmoothsDropsEveryOtherSampleAndInterpolates() {
        double[] y = run(() -> HalfRate.around(new DelayLine(0), 1), NOISE);
        IntToDoubleFunction kept = i -> (NOISE[i] + 2 * NOISE[i - 1] + NOISE[i - 2]) / 4;
        for (int i = 4; i < y.length - 1; i += 2) {
            assertThat(y[i]).isCloseTo((kept.applyAsDouble(i) + kept.applyAsDouble(i - 2)) / 2, within(1e-9));
            assertThat(y[i + 1]).isCloseTo(kept.applyAsDouble(i), within(1e-9));
        }
    }

    @Test
    void aLowPassAtAReducedRateDelaysARampAsStated() {
        double[] ramp = IntStream.range(0, 1000).asDoubleStream().toArray();
        double[] y = run(() -> HalfRate.around(new MovingAverage(5), 3), ramp);
        for (int i = 200; i < y.length; i++) {
            assertThat(y[i]).isCloseTo(i - HalfRate.delay(2, 3), within(1e-9));
        }
        assertThat(HalfRate.halvings(500, 60)).isEqualTo(3);
        assertThat(HalfRate.halvings(100, 500)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"1,1", "4,25"})
    void theMedianOfMagnitudesIsWithinItsBin(int stride, int every) {
        int counted = 101;
        double[] y = run(() -> new MedianMagnitude(counted * stride, stride, every), NOISE);
        for (int i = counted * stride + every; i < y.length; i++) {
            int newest = i / every * every / stride * stride;
            double[] window = IntStream.range(0, counted)
                    .mapToDouble(k -> Math.abs(NOISE[newest - k * stride]))
                    .sorted()
                    .toArray();
            assertThat(y[i] / window[counted / 2]).isCloseTo(1, within(0.016));
        }
    }

    @Test
    void anOscillatorKeepsItsPhase() {
        Oscillator oscillator = new Oscillator(50, 512.508);
        double[] cos = new double[500];
        double[] sin = new double[500];
        for (int run = 0; run < 2000; run++) {
            oscillator.next(cos, sin, 500);
        }
        double phase = 2 * Math.PI * 50 / 512.508 * 999_999;
        assertThat(cos[499]).isCloseTo(Math.cos(phase), within(1e-8));
        assertThat(sin[499]).isCloseTo(Math.sin(phase), within(1e-8));
    }

    @Test
    void aSpectrumIsTheDiscreteFourierTransformOfThePaddedSignal() {
        double[] x = Arrays.copyOf(NOISE, 50);
        double[] expected = new double[32];
        Arrays.setAll(expected, k -> magnitude(x, k / 64.0));
        double[] lines = new double[32];
        new Spectrum(50).magnitudes(x, 50, lines);
        assertThat(lines).containsExactly(expected, within(1e-8));
    }

    @Test
    void kernelsHaveHalfGainAtTheirCutOffs() {
        double[] low = Kernels.lowPass(40, 0.3, 500);
        double[] band = Kernels.bandPass(20, 60, 0.3, 500);
        assertThat(DoubleStream.of(0, 40, 60)
                        .map(hz -> magnitude(low, hz / 500))
                        .toArray())
                .containsExactly(new double[] {1, 0.5, 0}, within(0.005));
        assertThat(DoubleStream.of(0, 20, 40, 60)
                        .map(hz -> magnitude(band, hz / 500))
                        .toArray())
                .containsExactly(new double[] {0, 0.5, 1, 0.5}, within(0.005));
    }

    @Test
    void aTapeKeepsItsIndicesAndRefusesWhatWasCutOff() {
        SampleBuffer buffer = SampleBuffer.ofZeros(3);
        for (int i = 0; i < 1000; i++) {
            buffer.append(i);
            buffer.discardBefore(i - 4L);
        }
        SampleBuffer restored = new SampleBuffer(0);
        State.load(restored, State.save(buffer));
        assertThat(restored.copy(995, 1000)).containsExactly(995, 996, 997, 998, 999);
        assertThatThrownBy(() -> buffer.get(994)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> buffer.get(1000)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void scratchArraysAreReusedOnlyOnceTheirScopeHasClosed() {
        try (Scratch outer = Scratch.open()) {
            double[] held = outer.array();
            double[] released;
            try (Scratch inner = Scratch.open()) {
                released = inner.array();
            }
            assertThat(released).isNotSameAs(held).isSameAs(outer.array());
        }
    }

    @Test
    void aScratchArrayIsAsLongAsWasAskedForAndZerosAreZeroWhenReused() {
        try (Scratch scratch = Scratch.open()) {
            Arrays.fill(scratch.array(3000), 0, 3000, 7);
        }
        try (Scratch scratch = Scratch.open()) {
            assertThat(Arrays.copyOf(scratch.zeros(3000), 3000)).containsOnly(0);
            float[][] first = scratch.floats(2, 700);
            float[][] second = scratch.floats(1, 900);
            assertThat(first[1]).hasSizeGreaterThanOrEqualTo(700).isNotSameAs(first[0]);
            assertThat(second[0])
                    .hasSizeGreaterThanOrEqualTo(900)
                    .isNotSameAs(first[0])
                    .isNotSameAs(first[1]);
        }
    }

    @Test
    void aMedianIsTheMiddleOfTheSortedValuesEvenWithTies() {
        Random random = new Random(3);
        for (int n = 1; n < 200; n++) {
            double[] x = random.ints(n + 3, 0, n % 2 == 0 ? 1000 : 1 + n % 7)
                    .asDoubleStream()
                    .toArray();
            double[] sorted = Arrays.stream(x, 2, n + 2).sorted().toArray();
            assertThat(Vectors.median(x, 2, n + 2)).isEqualTo((sorted[(n - 1) / 2] + sorted[n / 2]) / 2);
        }
        assertThat(Vectors.medianOfFinite(new double[] {Double.NaN, 4, 1, Double.NaN, 9}, 4))
                .isEqualTo(2.5);
        assertThat(Vectors.medianOfFinite(new double[] {Double.NaN}, 1)).isNaN();
    }

    @Test
    void anIndexIsMirroredAboutBothEnds() {
        assertThat(IntStream.range(-3, 7).map(i -> Vectors.mirrored(i, 3)))
                .containsExactly(1, 2, 1, 0, 1, 2, 1, 0, 1, 2);
        assertThat(Vectors.mirrored(-5, 1)).isZero();
    }

    private static double magnitude(double[] x, double cyclesPerSample) {
        double omega = 2 * Math.PI * cyclesPerSample;
        return Math.hypot(
                IntStream.range(0, x.length)
                        .mapToDouble(i -> x[i] * Math.cos(omega * i))
                        .sum(),
                IntStream.range(0, x.length)
                        .mapToDouble(i -> x[i] * Math.sin(omega * i))
                        .sum());
    }

    private static void assertConvolves(Supplier<Block> block, double[] taps, int spacing) {
        double[] expected = new double[NOISE.length];
        for (int i = 0; i < expected.length; i++) {
            for (int k = 0; k < taps.length && k * spacing <= i; k++) {
                expected[i] += taps[k] * NOISE[i - k * spacing];
            }
        }
        assertThat(run(block, NOISE)).containsExactly(expected, within(1e-8));
    }

    /** In chunks of any length, each on a new block that is restored from the one before. */
    private static double[] run(Supplier<Block> blank, double[] x) {
        Random random = new Random(2);
        double[] y = new double[x.length];
        byte[] saved = State.save(blank.get());
        for (int at = 0; at < x.length; ) {
            int n = Math.min(x.length - at, random.nextInt(random.nextBoolean() ? 4 : Block.MAX_LENGTH + 1));
            double[] chunk = Arrays.copyOfRange(x, at, at + n);
            Block block = blank.get();
            State.load(block, saved);
            block.process(chunk, n);
            saved = State.save(block);
            System.arraycopy(chunk, 0, y, at, n);
            at += n;
        }
        return y;
    }
}
