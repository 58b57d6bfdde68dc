package org.isoline.dsp.qrs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.isoline.dsp.Results;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.detection.BeatTrain;
import org.isoline.dsp.detection.BeatTrain.Bump;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each of the studies' detectors does what its definition says, weaknesses included. */
class StudyDetectorsTest {
    private static final int HZ = 500;

    private static Bump spike(double atMs, double uv) {
        return new Bump(atMs - 25, atMs, atMs + 25, uv);
    }

    /** The beats, in milliseconds from the one at 5.5 s, in a train of spikes in which that one has this shape. */
    private static List<Long> around(String method, Bump... shape) {
        BeatTrain train =
                new BeatTrain(HZ, 10).beats(60, 0.5, 10, beat -> beat == 5 ? List.of(shape) : List.of(spike(0, 1000)));
        return Results.of("qrs=" + method, HZ, train.signal()).rWaves.stream()
                .map(beat -> beat.rSample() * 1000 / HZ - 5500)
                .filter(ms -> Math.abs(ms) < 600)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"envelope", "peak-rules", "dyadic", "cwt"})
    void aSpikeOfEitherSignIsFoundOnItsApex(String method) {
        assertThat(around(method, spike(0, 1000))).containsExactly(0L);
        assertThat(around(method, spike(0, -1000))).containsExactly(0L);
    }

    @ParameterizedTest
    @CsvSource({"envelope, 632", "peak-rules, 817", "dyadic, 300", "cwt, 400", "'cwt:threshold=0.7', 700"})
    void theThresholdIsItsShareOfTheEnergyOrOfTheSize(String method, double thresholdUv) {
        assertThat(around(method, spike(0, 1.05 * thresholdUv))).hasSize(1);
        assertThat(around(method, spike(0, 0.95 * thresholdUv))).isEmpty();
    }

    @Test
    void peakRulesKeepsTheFirstThenTheLargerThenBothUnlessOneIsWeak() {
        String method = "peak-rules:threshold=0.5";
        assertThat(around(method, spike(0, 900), spike(90, 1000))).hasSize(1).allMatch(ms -> Math.abs(ms) < 10);
        assertThat(around(method, spike(0, 900), spike(150, 1000))).containsExactly(150L);
        assertThat(around(method, spike(0, 900), spike(300, 1000))).containsExactly(0L, 300L);
        assertThat(around(method, spike(0, 1000), spike(300, 750))).containsExactly(0L);
        assertThat(around(method, spike(0, 750), spike(300, 1000))).containsExactly(300L);
        assertThat(around(method, spike(0, 1000), spike(450, 750))).containsExactly(0L, 450L);
    }

    @Test
    void dyadicDropsALoneExtremum() {
        assertThat(around("dyadic", new Bump(-25, 0, 450, 1000))).isEmpty();
    }

    @Test
    void theLeadCanBeChosenAndMustExist() {
        float[][] leads = {
            new float[10 * HZ],
            new Patient(1).rateHz(HZ).heartRateBpm(seconds -> 60).simulate().next(10 * HZ)[0]
        };
        assertThat(Results.of("qrs=envelope", HZ, leads).rWaves).isEmpty();
        assertThat(Results.of("qrs=envelope:lead=1", HZ, leads).rWaves).hasSize(10);
        assertThatThrownBy(() -> Results.of("qrs=envelope:lead=2", HZ, leads))
                .isInstanceOf(SpecException.class)
                .hasMessageContaining("below 2");
    }
}
