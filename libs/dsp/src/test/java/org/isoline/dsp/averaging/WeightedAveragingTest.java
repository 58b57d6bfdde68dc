package org.isoline.dsp.averaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.Results;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.value.Event;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What follows from the noise and from the beats' classes, on beats that are built from humps and marked by the test. */
class WeightedAveragingTest {
    private static final double RATE_HZ = 250;
    private static final int SECONDS = 70;
    private static final double P_BEFORE_R = 0.16;
    private static final double ST_AFTER_R = 0.13;

    private final float[] clean = new float[at(SECONDS)];
    private final float[] noise = new float[clean.length];
    private final List<Beat> beats = new ArrayList<>();
    private final List<Template> templates = new ArrayList<>();
    private final Random random = new Random(1);

    @Test
    void aBurstOfMotionReachesNeitherTheOutputNorTheMean() {
        sinus(1, SECONDS);
        addNoise(0, SECONDS, 5);
        addNoise(40.1, 41.9, 60);
        add(noise, 40.1, 41.9, t -> 500 * Math.sin(2 * Math.PI * 1.4 * (t - 40.1)));

        float[] output = averaged("weighted");

        assertThat(errorUv(output, 40.1, 41.9)).isLessThan(50);
        assertThat(errorUv(output, 43, 50)).isLessThan(8);
        assertThat(errorUv(averaged("exponential"), 40.1, 41.9)).isGreaterThan(250);
    }

    @Test
    void inSomeNoiseAShiftIsThroughAtItsSecondBeat() {
        sinus(1, SECONDS);
        IntStream.range(40, SECONDS).forEach(r -> hump(r + ST_AFTER_R + 0.03, 0.3, 200));
        addNoise(0, SECONDS, 30);
        assertThat(errorUv(averaged("weighted"), 41.08, 41.25)).isLessThan(40);
    }

    @ParameterizedTest
    @CsvSource({"0,200", "10,200", "10,-150", "20,400"})
    void inACleanSignalOneChangedBeatComesThrough(double noiseUv, double changeUv) {
        sinus(1, SECONDS);
        hump(40 + ST_AFTER_R + 0.03, 0.3, changeUv);
        addNoise(0, SECONDS, noiseUv);

        float[] output = averaged("weighted");

        for (double r : new double[] {39, 40, 41}) {
            assertThat(mean(output, r + ST_AFTER_R))
                    .as("at %s s", r)
                    .isCloseTo(mean(clean, r + ST_AFTER_R), within(15.0));
        }
    }

    @Test
    void inHeavyNoiseAShiftIsThroughOnceTheEarlierBeatsHaveLeftTheWindow() {
        sinus(1, SECONDS);
        IntStream.range(30, SECONDS).forEach(r -> hump(r + ST_AFTER_R + 0.03, 0.3, 100));
        addNoise(0, SECONDS, 120);

        float[] output = averaged("weighted");

        assertThat(IntStream.range(60, 68)
                        .mapToDouble(r -> mean(output, r + ST_AFTER_R) - mean(clean, r + ST_AFTER_R))
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(15.0));
    }

    @Test
    void aTemplateHasTheMarksOfItsPWave() {
        sinus(1, SECONDS);
        addNoise(0, SECONDS, 30);

        averaged("weighted");

        // The hump lasts from 210 to 110 ms before the R, and its first and last 10 ms are under 15 uV.
        Template template = templates.get(templates.size() - 1);
        assertThat(template.pOnsetMs()).hasValueCloseTo(-205.0, within(20.0));
        assertThat(template.pPeakMs()).hasValueCloseTo(-160.0, within(10.0));
        assertThat(template.pEndMs()).hasValueCloseTo(-115.0, within(20.0));
    }

    @Test
    void aTemplateWithoutAPWaveHasNoMarksOfOne() {
        IntStream.range(1, SECONDS).forEach(r -> qrsAndT(r, BeatClass.N));
        addNoise(0, SECONDS, 30);

        averaged("weighted");

        Template template = templates.get(templates.size() - 1);
        assertThat(template.qrsOnsetMs()).isPresent();
        assertThat(List.of(template.pOnsetMs(), template.pPeakMs(), template.pEndMs()))
                .allMatch(OptionalDouble::isEmpty);
    }

    @Test
    void anEarlyAtrialBeatKeepsItsOwnPWave() {
        sinus(1, 41);
        hump(40.85 - P_BEFORE_R, 0.1, -150);
        qrsAndT(40.85, BeatClass.S);
        sinus(42, SECONDS);
        addNoise(0, SECONDS, 60);
        assertThat(mean(averaged("weighted"), 40.85 - P_BEFORE_R)).isCloseTo(-140, within(60.0));
    }

    @Test
    void atrialFibrillationKeepsItsWaves() {
        for (double r = 1; r < SECONDS - 1; r += random.nextDouble(0.5, 1.1)) {
            qrsAndT(Math.rint(r * RATE_HZ) / RATE_HZ, BeatClass.N);
        }
        DoubleUnaryOperator waves = t -> 80 * Math.sin(2 * Math.PI * 6.3 * t + 2 * Math.sin(t));
        add(clean, 0, SECONDS, waves);
        addNoise(0, SECONDS, 30);

        float[] output = averaged("weighted");

        double kept = 1
                + IntStream.range(at(20), at(60))
                        .mapToDouble(i -> (output[i] - clean[i]) * waves.applyAsDouble(i / RATE_HZ) / (80 * 80 / 2.0))
                        .average()
                        .orElseThrow();
        assertThat(kept).isGreaterThan(0.85);
    }

    @Test
    void inACompleteBlockThePWavesStayWhereTheyAre() {
        for (double r = 1; r < SECONDS - 1; r += 1.5) {
            qrsAndT(r, BeatClass.N);
        }
        for (double p = 0.5; p < SECONDS - 1; p += 0.684) {
            hump(p, 0.1, 150);
        }
        addNoise(0, SECONDS, 20);

        float[] output = averaged("weighted");

        for (double p = 0.5 + 40 * 0.684; p < 60; p += 0.684) {
            assertThat(mean(output, p)).as("at %s s", p).isCloseTo(mean(clean, p), within(60.0));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted", "exponential:residue=none", "sliding:residue=2,align=warp"})
    void wavesOfVentricularFibrillationPassThroughEvenIfTheyLookLikeBeats(String method) {
        sinus(1, 31);
        for (int wave = 0; wave < 60; wave++) {
            hump(31 + wave * 0.3, 0.08, 700);
            mark(31 + wave * 0.3, BeatClass.Q, TEnd.Reason.NOISE);
        }
        sinus(50, SECONDS);

        assertThat(errorUv(averaged(method), 33, 47)).isLessThan(0.01);
        assertThat(templates.get(templates.size() - 1).beatCount()).isEqualTo(50);
    }

    @Test
    void aVentricularBeatNeverGetsTheMeanOfConductedOnes() {
        sinus(1, 40);
        for (int r = 40; r < 46; r++) {
            hump(r, 0.1, 1300);
            hump(r + 0.28, 0.2, -300);
            mark(r, BeatClass.V, TEnd.Reason.DISABLED);
        }
        sinus(46, SECONDS);
        addNoise(0, SECONDS, 100);

        float[] output = averaged("weighted");

        IntStream.range(40, 46).forEach(r -> assertThat(mean(output, r + 0.28)).isLessThan(-150));
        assertThat(templates.subList(templates.size() - 2, templates.size()))
                .extracting(template -> template.beatClass() + " " + template.beatCount())
                .containsExactly("N 63", "V 6");
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted:windowSeconds=15", "exponential:m=10"})
    void shapesThatHaveBecomeAlikeAreMerged(String method) {
        for (int r = 1; r < SECONDS; r++) {
            qrsAndT(r, BeatClass.N);
            // Every other beat has a deep S wave, which fades.
            hump(r + 0.05, 0.06, r % 2 * Math.min(0, -1200 + 30 * r));
        }

        averaged(method + ",templateSeconds=5");

        assertThat(templates.stream().map(Template::shape).distinct()).hasSize(2);
        assertThat(templates.get(templates.size() - 1).beatCount()).isEqualTo(SECONDS - 1);
        assertThat(templates).filteredOn(Template::isMerged).hasSize(1);
    }

    private void sinus(int fromSecond, int toSecond) {
        for (int r = fromSecond; r < toSecond; r++) {
            hump(r - P_BEFORE_R, 0.1, 150);
            qrsAndT(r, BeatClass.N);
        }
    }

    private void qrsAndT(double r, BeatClass beatClass) {
        hump(r, 0.08, 1200);
        hump(r + 0.28, 0.2, 300);
        mark(r, beatClass, TEnd.Reason.DISABLED);
    }

    private void hump(double centre, double seconds, double heightUv) {
        add(
                clean,
                centre - seconds / 2,
                centre + seconds / 2,
                t -> heightUv * (1 + Math.cos(2 * Math.PI * (t - centre) / seconds)) / 2);
    }

    private void mark(double r, BeatClass beatClass, TEnd.Reason reason) {
        OptionalLong none = OptionalLong.empty();
        beats.add(new Beat(
                new RWave(at(r), OptionalDouble.empty(), 1, at(r)),
                new TEnd(at(r), none, none, new TEnd.Missing(reason), Optional.empty(), beatClass)));
    }

    private void addNoise(double from, double to, double rmsUv) {
        add(noise, from, to, t -> rmsUv * random.nextGaussian());
    }

    private static void add(float[] x, double from, double to, DoubleUnaryOperator atSeconds) {
        IntStream.range(at(from), at(to)).forEach(i -> x[i] += (float) atSeconds.applyAsDouble(i / RATE_HZ));
    }

    private float[] averaged(String method) {
        float[] signal = clean.clone();
        IntStream.range(0, signal.length).forEach(i -> signal[i] += noise[i]);
        List<Chunk> chunks = new ArrayList<>();
        Output out = Output.of(chunks::add, event -> templates.add(((Event.OfTemplate) event).template()));
        Stage stage = new Plan(Results.spec("averaging=" + method), RATE_HZ, 1).averaging();
        stage.push(new Chunk(0, new float[][] {signal}, beats), out);
        stage.finish(out);
        return Results.lead(chunks, 0);
    }

    private double errorUv(float[] output, double from, double to) {
        return Math.sqrt(IntStream.range(at(from), at(to))
                .mapToDouble(i -> (output[i] - clean[i]) * (output[i] - clean[i]))
                .average()
                .orElseThrow());
    }

    /** Over 40 ms. */
    private static double mean(float[] x, double centre) {
        return IntStream.range(at(centre - 0.02), at(centre + 0.02))
                .mapToDouble(i -> x[i])
                .average()
                .orElseThrow();
    }

    private static int at(double seconds) {
        return (int) Math.round(seconds * RATE_HZ);
    }
}
