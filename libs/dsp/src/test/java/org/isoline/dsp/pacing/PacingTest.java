package org.isoline.dsp.pacing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.RWave;
import org.isoline.dsp.Results;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.detection.BeatTrain;
import org.isoline.dsp.detection.BeatTrain.Bump;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacingTest {
    private static final int HZ = 500;
    private static final int SECONDS = 12;
    private static final List<Long> PULSES =
            LongStream.range(0, 15).map(i -> 250 + 375 * i).boxed().toList();
    private static final List<Bump> WIDE = List.of(new Bump(-60, 0, 80, -1200), new Bump(90, 250, 370, 400));

    /** Pulses of two samples at 80 a minute, each with a tail of the same area unless its time constant is 0. */
    private static float[][] paced(BeatTrain heart, double uv, double tailMs) {
        float[][] signal = heart.noise(5, 1).signal();
        double decay = tailMs == 0 ? 0 : Math.exp(-1000 / tailMs / HZ);
        for (long pulse : PULSES) {
            int at = (int) pulse;
            signal[0][at] += (float) (0.7 * uv);
            signal[0][at + 1] += (float) (0.3 * uv);
            for (int i = 0; tailMs > 0 && i < 200; i++) {
                signal[0][at + 2 + i] -= (float) (uv * (1 - decay) * Math.pow(decay, i));
            }
        }
        return signal;
    }

    private static BeatTrain captured() {
        return new BeatTrain(HZ, SECONDS).beats(80, 0.59, 11.5, beat -> WIDE);
    }

    private static List<Long> pulses(Results results) {
        return results.filtered.stream()
                .flatMap(chunk -> chunk.pacingSamples().stream())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"none, 2000, 0", "monitor, -300000, 0", "monitor, 100000, 25", "diagnostic, -5000, 8"})
    void pulsesAloneAreReportedStayAsTheyWereAndAreNoBeats(String profile, double uv, double tailMs) {
        float[][] signal = paced(new BeatTrain(HZ, SECONDS), uv, tailMs);
        Results results = Results.of("profile=" + profile, HZ, signal);
        assertThat(pulses(results)).isEqualTo(PULSES);
        assertThat(results.rWaves).isEmpty();
        assertThat(Results.lead(results.filtered, 0)).containsExactly(signal[0], within(30f));
    }

    @ParameterizedTest
    @CsvSource({"none, 3000, 0", "monitor, 100000, 25", "diagnostic, -20000, 8"})
    void aPacedBeatIsMarkedOnItsComplexAndNotOnItsPulse(String profile, double uv, double tailMs) {
        BeatTrain heart = captured();
        List<RWave> found = Results.of("profile=" + profile, HZ, paced(heart, uv, tailMs)).rWaves;
        assertThat(found).hasSameSizeAs(heart.rSamples());
        for (int i = 0; i < found.size(); i++) {
            assertThat((double) found.get(i).rSample())
                    .isCloseTo(heart.rSamples().get(i), within(6.0));
        }
    }

    /** Two chambers, with the ventricle's pulse 160 ms after the atrium's. Times count from the ventricle's. */
    private static float[][] twoChambers(List<Bump> answer) {
        List<Bump> cycle = new ArrayList<>(answer);
        cycle.add(new Bump(-163, -160, -157, 3000));
        cycle.add(new Bump(-3, 0, 3, -2000));
        return new BeatTrain(HZ, SECONDS)
                .beats(80, 0.5, 11.5, beat -> cycle)
                .noise(3, 1)
                .signal();
    }

    @Test
    void aLowAndSmoothAnswerToTheVentriclesPulseIsABeatFromTheThirdOn() {
        float[][] signal = twoChambers(List.of(new Bump(30, 70, 110, -50), new Bump(90, 170, 260, -150)));
        Results results = Results.of("profile=monitor", HZ, signal);
        assertThat(results.rWaves.stream().map(RWave::rSample).filter(r -> r > PULSES.get(2)))
                .zipSatisfy(
                        PULSES.subList(2, PULSES.size()),
                        (r, pulse) -> assertThat(r - pulse).isBetween(75L, 95L));
        assertThat(results.alerts).isEmpty();
        assertThat(results.tEnds).extracting(TEnd::beatClass).containsOnly(BeatClass.P);
        Results.ofRestoredChunks("profile=monitor", HZ, signal, 300).assertSameAs(results, "in chunks");
    }

    @Test
    void anAtriumThatAnswersAloneIsAnAsystole() {
        BeatTrain pWaves = new BeatTrain(HZ, SECONDS).beats(80, 0.5, 11.5, beat -> List.of(new Bump(20, 75, 130, 150)));
        for (float[][] signal : List.of(paced(pWaves, 3000, 0), twoChambers(List.of(new Bump(-140, -85, -30, 150))))) {
            Results results = Results.of("profile=monitor", HZ, signal);
            assertThat(results.rWaves).isEmpty();
            assertThat(results.alerts).extracting(Alert::kind).contains(Alert.Kind.ASYSTOLE);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {100, 128, 250, 360, 1000})
    void anUnpacedHeartHasNoPulses(double rateHz) {
        for (int bpm : new int[] {60, 220}) {
            Patient patient = new Patient(3)
                    .rateHz(rateHz)
                    .heartRateBpm(t -> bpm)
                    .muscleUv(20)
                    .humUv(50, 50);
            assertThat(pulses(Results.of("qrs=none", rateHz, patient.simulate().next((int) (20 * rateHz)))))
                    .isEmpty();
        }
    }

    @Test
    void aPulseBesideMissingSamplesOrAtEitherEndSpoilsNoOtherSample() {
        float[][] signal = paced(captured(), 5000, 8);
        signal[0][1] += 5000;
        signal[0][signal[0].length - 2] += 5000;
        int[] missing = {PULSES.get(2).intValue() - 3, PULSES.get(4).intValue() + 20};
        for (int at : missing) {
            signal[0][at] = Float.NaN;
        }
        float[] filtered = Results.lead(Results.of("profile=monitor", HZ, signal).filtered, 0);
        assertThat(LongStream.range(0, signal[0].length).filter(i -> Float.isNaN(filtered[(int) i])))
                .containsExactly((long) missing[0], (long) missing[1]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"profile=none", "profile=monitor"})
    void anyChunkingAndARestoreAnywhereGiveTheSameBits(String spec) {
        float[][] signal = paced(captured(), 50_000, 20);
        Results results = Results.ofRestoredChunks(spec, HZ, signal, 30);
        results.assertSameAs(Results.of(spec, HZ, signal), spec);
        assertThat(pulses(results)).isEqualTo(PULSES);
    }
}
