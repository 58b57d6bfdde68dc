package org.isoline.dsp.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.isoline.dsp.filter.Signals.distance;
import static org.isoline.dsp.filter.Signals.ecg;
import static org.isoline.dsp.filter.Signals.filtered;
import static org.isoline.dsp.filter.Signals.plus;
import static org.isoline.dsp.filter.Signals.sine;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Results;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the filters do on simulated signals, whose truth is known. */
class FiltersTest {
    @ParameterizedTest
    @CsvSource({"monitor,2", "diagnostic,6"})
    void aProfileKeepsItsDelayAtEveryRate(String profile, double limitSeconds) {
        for (double rateHz = 100; rateHz <= 2000; rateHz += rateHz < 400 ? 0.5 : 4) {
            assertThat(new Plan(PipelineSpec.profile(profile), rateHz, 1).filterDelaySeconds())
                    .as("at %s Hz", rateHz)
                    .isLessThanOrEqualTo(limitSeconds);
        }
    }

    @ParameterizedTest
    @CsvSource({"monitor,2", "diagnostic,6"})
    void noSampleIsHeldBackLongerThanThat(String profile, double limitSeconds) {
        Results results = new Results();
        Pipeline pipeline = new Pipeline(PipelineSpec.profile(profile), 360, 2, results);
        Simulation simulation = new Patient(1).simulate();
        for (int end = 9; end < 15 * 360; end += 9) {
            pipeline.push(new Chunk(end - 9, simulation.next(9)));
            int released = results.filtered.stream().mapToInt(Chunk::length).sum();
            assertThat((end - released) / 360.0).isLessThanOrEqualTo(limitSeconds);
        }
    }

    @ParameterizedTest
    @CsvSource({"100,32,8", "2000,3,8", "2000,32,0.6"})
    void everyMethodCopesWithTheExtremesOfRateAndLeadCount(double rateHz, int leadCount, double seconds) {
        float[] lead = ecg(new Patient(2).wanderUv(50).muscleUv(5), seconds, rateHz);
        float[][] signal = Collections.nCopies(leadCount, lead).toArray(float[][]::new);
        for (Step<Filter> step : Catalogue.FILTERS) {
            for (Method<Filter> method : step.methods()) {
                String spec = "qrs=none;" + step.name() + "=" + method.name();
                List<Chunk> output = Results.of(spec, rateHz, signal).filtered;
                assertThat(Results.lead(output, leadCount - 1)).as(spec).isEqualTo(Results.lead(output, 0));
                assertThat(distance(Results.lead(output, 0), lead, rateHz, 0, seconds))
                        .as(spec)
                        .isLessThan(500);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "emg=lowpass:cutoffHz=70|cutoffHz cannot be 70; it must be below 64 Hz",
                "emg=wavelet:k1=5,k2=5|k2 cannot be 5; it must be above k1, which is 5",
                "emg=wavelet:k1=universal,k2=3|above k1, which is 3.12",
                "baseline=lynn:cutoffHz=200|valid: 0.1 to 5",
                "hum=lynn:type=4|valid: 1, 2, 3"
            })
    void aParameterThatCannotWorkIsRefusedWithItsRange(String spec, String message) {
        assertThatThrownBy(() -> new Pipeline(Results.spec(spec), 128, 1, new Results()))
                .isInstanceOf(SpecException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lynn", "lynn-multirate", "lynn-blanked", "adaptive"})
    void aMainsAboveHalfTheRateIsLeftOut(String method) {
        float[] x = ecg(new Patient(3), 5, 100);
        assertThat(distance(filtered("mains=60;hum=" + method, 100, x), x, 100, 0, 5))
                .isLessThan(1e-3);
    }

    @ParameterizedTest
    @CsvSource({
        "lynn,360",
        "lynn,500",
        "lynn-multirate,250",
        "lynn-blanked,128",
        "lynn-blanked,513.6",
        "adaptive,128",
        "adaptive,360",
        "adaptive,1000"
    })
    void theMainsIsFoundFromTheStartAndWithinThreeSecondsOfAChange(String method, double rateHz) {
        float[] clean = ecg(new Patient(4), 20, rateHz);
        for (int first : new int[] {50, 60}) {
            float[] noisy = plus(
                    clean, rateHz, t -> sine(300, t < 10 ? first : 110 - first).applyAsDouble(t));
            float[] output = filtered("mains=auto;hum=" + method, rateHz, noisy);
            assertThat(distance(output, clean, rateHz, 0, 9)).isLessThan(15);
            assertThat(distance(output, clean, rateHz, 13, 20)).isLessThan(15);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {49.5, 50, 50.4})
    void theAdaptiveNotchFollowsTheFrequencyAndDoesNotRingAroundASpike(double hz) {
        float[] clean = plus(ecg(new Patient(5), 10, 500), 500, t -> t >= 5 && t < 5.004 ? 5000 : 0);
        float[] noisy = plus(plus(clean, 500, sine(200, hz)), 500, sine(50, 3 * hz));
        assertThat(distance(filtered("hum=adaptive", 500, noisy), clean, 500, 1, 9))
                .isLessThan(2);
    }

    @ParameterizedTest
    @ValueSource(doubles = {128, 360, 1000})
    void theDespikerRemovesSpikesAndTouchesNothingElse(double rateHz) {
        float[] clean = ecg(new Patient(6).ectopicEvery(4).muscleUv(5), 10, rateHz);
        assertThat(distance(filtered("despike=median", rateHz, clean), clean, rateHz, 0, 10))
                .isLessThan(1e-3);
        float[] spiky = clean.clone();
        spiky[(int) (0.1 * rateHz)] += 800;
        spiky[(int) (0.75 * rateHz)] -= 2000;
        assertThat(distance(filtered("despike=median", rateHz, spiky), clean, rateHz, 0, 10))
                .isLessThan(40);
    }

    @ParameterizedTest
    @ValueSource(strings = {"beat-aware", "lynn-adaptive", "spline"})
    void whenBeatsStopAndComeBackTheEstimateHasNoSeam(String method) {
        float[] clean = ecg(new Patient(7).heartRateBpm(t -> t > 15 && t < 30 ? 0 : 70), 45, 250);
        float[] noisy = plus(clean, 250, sine(500, 0.1));
        float[] output = filtered("baseline=" + method, 250, noisy);
        assertThat(distance(output, clean, 250, 3, 42)).isLessThan(120);
        assertThat(distance(output, clean, 250, 19, 26)).isLessThan(40);
        for (int i = 1; i < output.length; i++) {
            // The wander itself moves by up to 1.3 uV a sample.
            assertThat(noisy[i] - output[i]).isCloseTo(noisy[i - 1] - output[i - 1], within(2.5f));
        }
    }

    @ParameterizedTest
    @CsvSource({"35,0", "70,2", "70,5", "120,0", "180,0"})
    void theBeatAwareFilterBeatsLynnAtAnyHeartRateAndWithEctopicBeats(double bpm, int ectopicEvery) {
        Patient patient = new Patient(8).heartRateBpm(t -> bpm).ectopicEvery(ectopicEvery);
        float[] clean = ecg(patient, 40, 360);
        float[] noisy = ecg(patient.wanderUv(200), 40, 360);
        assertThat(distance(filtered("baseline=beat-aware", 360, noisy), clean, 360, 10, 35))
                .isLessThan(distance(filtered("baseline=lynn", 360, noisy), clean, 360, 10, 35) / 2);
    }

    /** IEC 60601-2-25 allows 100 uV and 300 uV/s after a pulse of 3 mV and 100 ms. */
    @ParameterizedTest
    @ValueSource(doubles = {100, 128, 245, 250, 360, 1000})
    void theMonitorsHighPassLeavesTheLineFlatAfterRepeatedPulses(double rateHz) {
        float[] pulses = Signals.of(30, rateHz, t -> t % 5.003 > 2 && t % 5.003 <= 2.1 ? 3000 : 0);
        float[] output = filtered("baseline=median-fir", rateHz, pulses);
        assertThat(distance(output, pulses, rateHz, 0, 30)).isLessThan(100);
        for (int i = 1; i < output.length; i++) {
            assertThat(output[i] - pulses[i]).isCloseTo(output[i - 1] - pulses[i - 1], within(300 / (float) rateHz));
        }
    }

    @ParameterizedTest
    @CsvSource({"50,250", "60,360", "60,500"})
    void blankingKeepsANarrowQrsComplexThatThePlainNotchLowers(int mainsHz, double rateHz) {
        float[] clean = Signals.of(10, rateHz, t -> 1000 * Math.max(0, 1 - Math.abs(t % 1 - 0.5) / 0.012));
        float[] noisy = plus(clean, rateHz, sine(200, mainsHz));
        assertThat(distance(filtered("hum=lynn-blanked", rateHz, noisy), clean, rateHz, 2, 8))
                .isLessThan(distance(filtered("hum=lynn:bandwidthHz=6", rateHz, noisy), clean, rateHz, 2, 8) / 3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"monitor", "diagnostic"})
    void aProfileLetsFibrillationThrough(String profile) {
        float[] waves = Signals.of(
                20,
                250,
                t -> 400 * Math.sin(2 * Math.PI * 5 * t + 3 * Math.sin(2 * t)) * (1 + 0.4 * Math.sin(1.3 * t)));
        assertThat(distance(filtered("profile=" + profile, 250, waves), waves, 250, 3, 17))
                .isLessThan(60);
    }

    @Test
    void aFixedWindowMissesLaterNoiseAndASlidingOneFollowsIt() {
        Random random = new Random(9);
        float[] noise = Signals.of(10, 500, t -> (t < 5 ? 1 : 50) * random.nextGaussian());
        assertThat(distance(filtered("emg=wavelet:window=fixed", 500, noise), noise, 500, 6, 9))
                .isLessThan(10);
        assertThat(distance(filtered("emg=wavelet", 500, noise), new float[noise.length], 500, 6, 9))
                .isLessThan(90);
    }

    /** On the bare filters: a pipeline would take the offset off before it reached the sums. */
    @ParameterizedTest
    @CsvSource({"baseline,lynn,100", "hum,lynn,150", "hum,lynn,128"})
    void runningSumsDoNotDriftInADayWithAnElectrodeOffset(String step, String method, double rateHz) {
        Step<Filter> filters = Catalogue.FILTERS.stream()
                .filter(candidate -> candidate.name().equals(step))
                .findFirst()
                .orElseThrow();
        Layout layout = new Layout(rateHz, 1, Mains.HZ_50);
        Filter old = filters.build(method, layout).orElseThrow();
        Filter withoutFeedback = filters.build(method + ":form=cascade", layout).orElseThrow();
        SplittableRandom random = new SplittableRandom(10);
        double[][] x = new double[1][500];
        double[][] y = new double[1][500];
        for (long left = (long) (86_400 * rateHz / 500); left > 0; left--) {
            Arrays.setAll(x[0], i -> 300_000 + random.nextDouble(-1000, 1000));
            if (left < 5) {
                y[0] = x[0].clone();
                withoutFeedback.process(y, 500);
            }
            old.process(x, 500);
        }
        assertThat(x[0]).containsExactly(y[0], within(1e-6));
    }
}
