package org.isoline.dsp.averaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.Results;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.simulator.TrueBeat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AveragingTest {
    private static final double RATE_HZ = 500;
    private static final int RR = 400;

    /** Identical beats, 400 samples apart, the first at sample 250. */
    private static float[][] train(int beats) {
        return new Patient(1)
                .rateHz(RATE_HZ)
                .leads(1)
                .variability(0)
                .heartRateBpm(seconds -> 75)
                .simulate()
                .next(beats * RR);
    }

    private static int r(int beat) {
        return 250 + beat * RR;
    }

    private static float[][] withWhiteNoise(float[][] clean, double rms, long seed) {
        Random random = new Random(seed);
        float[][] noisy = {clean[0].clone()};
        for (int i = 0; i < noisy[0].length; i++) {
            noisy[0][i] += (float) (rms * random.nextGaussian());
        }
        return noisy;
    }

    private static float[] averaged(String method, float[][] signal) {
        return Results.lead(Results.of("averaging=" + method, RATE_HZ, signal).averaged, 0);
    }

    private static double errorPower(float[] a, float[] b, int from, int to) {
        return IntStream.range(from, to)
                .mapToDouble(i -> (a[i] - b[i]) * (a[i] - b[i]))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"fixed,20", "fixed,50", "sliding,20", "sliding,50", "exponential,20", "exponential,50"})
    void aFullWindowLowersWhiteNoiseByM(String window, int m) {
        float[][] clean = train(8 * m + 2);
        float[] out = averaged(window + ":residue=none,m=" + m, withWhiteNoise(clean, 30, m));

        // The last beat of each fixed window is the one that has all m.
        double left = IntStream.rangeClosed(3, 8)
                .mapToDouble(lap -> errorPower(out, clean[0], r(lap * m - 1) - 120, r(lap * m - 1) + 240))
                .average()
                .orElseThrow();

        assertThat(10 * Math.log10(30 * 30 / left)).isCloseTo(10 * Math.log10(m), within(1.0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fixed", "sliding", "exponential"})
    void aStepInAmplitudeIsAnsweredAsTheWeightsPredict(String window) {
        int m = 10;
        int step = 34;
        float[][] signal = train(60);
        float height = signal[0][r(0)];
        for (int i = r(step) - 140; i < signal[0].length; i++) {
            signal[0][i] *= 1.5f;
        }
        for (String align : List.of("r", "warp")) {
            float[] out = averaged(window + ":residue=none,m=" + m + ",align=" + align, signal);

            for (int beat = step; beat < 58; beat++) {
                double q = (m - 1.0) / (m + 1.0);
                int since = beat - step + 1;
                double share = switch (window) {
                    case "fixed" -> Math.min(1, since / (beat % m + 1.0));
                    case "sliding" -> Math.min(1, (double) since / m);
                    default -> (1 - Math.pow(q, since)) / (1 - Math.pow(q, beat + 1));
                };
                assertThat((double) out[r(beat)])
                        .as(align + ", beat " + beat)
                        .isCloseTo(height * (1 + 0.5 * share), within(0.01 * height));
            }
        }
    }

    @Test
    void anStShiftShowsWithinThreeBeats() {
        float[][] clean = train(80);
        for (int beat = 60; beat < 79; beat++) {
            for (int i = 20; i < 130; i++) {
                clean[0][r(beat) + i] += (float) (200 * Math.min(1, Math.min(i - 20, 130 - i) / 10.0));
            }
        }
        float[] out = averaged("default", withWhiteNoise(clean, 40, 2));

        int st = r(62) + 55;
        assertThat(IntStream.range(st - 5, st + 5)
                        .mapToDouble(i -> out[i] - clean[0][i])
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(25.0));
    }

    @Test
    void beatsThatFallBetweenSamplesAreAlignedToAFraction() {
        float[][] clean = new Patient(1)
                .rateHz(250)
                .leads(1)
                .variability(0)
                .heartRateBpm(seconds -> 71.3)
                .simulate()
                .next(15_000);

        float[] out = Results.lead(Results.of("averaging=exponential:residue=none", 250, clean).averaged, 0);

        // Half a sample off would be 150 uV on this R wave.
        assertThat(IntStream.range(0, 14_500)
                        .mapToDouble(i -> Math.abs(out[i] - clean[0][i]))
                        .max()
                        .orElseThrow())
                .isLessThan(35);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"default", "exponential:residue=2", "exponential:residue=2,align=warp", "sliding:residue=none"})
    void bigeminyGetsTwoTemplatesAndEachBeatKeepsItsShape(String method) {
        Simulation simulation =
                new Patient(4).rateHz(RATE_HZ).ectopicEvery(2).muscleUv(30).simulate();
        float[][] signal = simulation.next(30_000);

        Results results = Results.of("averaging=" + method, RATE_HZ, signal);

        assertThat(results.templates.stream().map(Template::shape).distinct()).hasSize(2);
        float[] out = Results.lead(results.averaged, 0);
        for (TrueBeat beat : simulation.takeBeats()) {
            assertThat(out[(int) beat.r()]).isCloseTo(signal[0][(int) beat.r()], within(250f));
        }
    }

    @Test
    void aBeatThatFitsNoShapePassesThrough() {
        Simulation simulation =
                new Patient(4).rateHz(RATE_HZ).ectopicEvery(30).muscleUv(10).simulate();
        float[][] signal = simulation.next(20_000);
        int r = (int) simulation.takeBeats().stream()
                .filter(TrueBeat::ectopic)
                .findFirst()
                .orElseThrow()
                .r();

        float[] out = averaged("exponential:residue=none", signal);

        assertThat(errorPower(out, signal[0], r - 50, r + 150)).isLessThan(1e-3);
    }

    @Test
    void templatesComeAtTheStatedRateAndAtTheEndWithTheirNoiseAndQt() {
        Results results =
                Results.of("averaging=exponential:m=20,templateSeconds=8", RATE_HZ, withWhiteNoise(train(100), 40, 3));

        assertThat(results.templates).hasSize(10);
        Template last = results.templates.get(9);
        assertThat(last.atSample()).isEqualTo(100 * RR);
        assertThat(last.beatCount()).isEqualTo(100);
        assertThat(last.noiseUv().orElseThrow()).isCloseTo(40 / Math.sqrt(20), within(1.5));
        assertThat(last.qrsOnsetMs().orElseThrow()).isCloseTo(-40, within(15.0));
        assertThat(last.qtMs().orElseThrow()).isCloseTo(400 * Math.cbrt(0.8), within(20.0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"default", "exponential:residue=1", "exponential:residue=2,align=warp", "fixed:residue=none"})
    void pausesAndMissedOrFalseBeatsPassWithoutAJumpOrALongWait(String method) {
        Simulation simulation = new Patient(6)
                .rateHz(RATE_HZ)
                .leads(1)
                .variability(0)
                .wanderUv(method.contains("none") ? 0 : 200)
                .heartRateBpm(seconds -> seconds < 3 || (seconds > 30 && seconds < 42) ? 0 : 75)
                .simulate();
        Chunk whole = new Chunk(0, simulation.next(30_000));
        List<Long> marks = new ArrayList<>(simulation.takeBeats().stream()
                .map(beat -> Math.round(beat.r()))
                .toList());
        marks.remove(20);
        marks.add(11, marks.get(10) + 200);
        Chunk annotated = new Chunk(
                0,
                whole.microvolts(),
                marks.stream()
                        .map(r -> new Beat(
                                new RWave(r, OptionalDouble.empty(), 1, r), TEnd.missing(r, TEnd.Reason.DISABLED)))
                        .toList());
        Stage stage = new Plan(Results.spec("averaging=" + method), RATE_HZ, 1).averaging();
        List<Chunk> output = new ArrayList<>();

        for (int at = 0; at < 30_000; at += 50) {
            stage.push(annotated.slice(at, at + 50), Output.of(output::add, event -> {}));
            assertThat(at
                            + 50
                            - (output.isEmpty()
                                    ? 0
                                    : output.get(output.size() - 1).endSample()))
                    .isLessThanOrEqualTo((long) (5 * RATE_HZ));
        }
        stage.finish(Output.of(output::add, event -> {}));

        float[] in = whole.microvolts()[0];
        float[] out = Results.lead(output, 0);

        assertThat(IntStream.range(1, in.length)
                        .mapToDouble(i -> Math.abs(out[i] - in[i] - out[i - 1] + in[i - 1]))
                        .max()
                        .orElseThrow())
                .as("largest jump")
                .isLessThan(15);
        assertThat(IntStream.range(0, in.length)
                        .mapToDouble(i -> Math.abs(out[i] - in[i]))
                        .max()
                        .orElseThrow())
                .as("largest error, which would be 1,200 uV if the missed beat were averaged away")
                .isLessThan(150);
    }

    @Test
    void stateStopsGrowingWhateverTheShapes() {
        Random random = new Random(8);
        Stage stage = new Plan(Results.spec("averaging=sliding:m=5"), 250, 1).averaging();
        List<Integer> sizes = new ArrayList<>();
        for (int beat = 0; beat < 600; beat++) {
            long r = beat * 200L + 100;
            stage.push(
                    new Chunk(
                            beat * 200L,
                            withWhiteNoise(new float[1][200], 500, random.nextLong()),
                            List.of(new Beat(
                                    new RWave(r, OptionalDouble.empty(), 1, r),
                                    TEnd.missing(r, TEnd.Reason.DISABLED)))),
                    Output.of(chunk -> {}, event -> {}));
            sizes.add(State.save(stage).length);
        }
        assertThat(Collections.max(sizes.subList(300, 600)))
                .isLessThanOrEqualTo(Collections.max(sizes.subList(0, 300)) + 2000);
    }

    @Test
    void aSlidingWindowTooLargeToSaveIsRefusedWithItsLimit() {
        assertThatThrownBy(() -> new Plan(Results.spec("averaging=sliding:m=500"), 1000, 12).check())
                .isInstanceOf(SpecException.class)
                .hasMessageContaining("at most 200 with 12 leads at 1000 Hz");
    }
}
