package org.isoline.dsp.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.isoline.dsp.state.State;
import org.junit.jupiter.api.Test;

class RunningMeanTest {
    @Test
    void aCappedWindowLeavesTheSamplesThatARepetitionLacks() {
        RunningMean mean = new RunningMean(new AveragingWindow(AveragingWindow.Kind.CAPPED, 2), 1, 2, 0);
        mean.add(0, new double[][] {{10, 10}}, 2, new double[1]);
        mean.add(0, new double[][] {{20, 20}}, 2, new double[1]);
        mean.add(0, new double[][] {{35}}, 1, new double[1]);

        assertThat(new double[] {mean.mean(0, 0), mean.weight(0, 0), mean.mean(0, 1), mean.weight(0, 1)})
                .containsExactly(25, 2, 15, 2);
    }

    @Test
    void aTimedWindowTakesEachRepetitionOffWithTheWeightThatItHas() {
        RunningMean mean = timed();
        add(mean, 1000, 0.5, 0);
        add(mean, 40, 1, 100);
        mean.fade(0, 0.25);
        add(mean, 10, 0.5, 200);
        RunningMean restored = timed();
        State.load(restored, State.save(mean));

        restored.forgetBefore(100, 0);
        assertThat(restored.mean(0, 0)).isCloseTo((0.25 * 40 + 0.5 * 10) / 0.75, within(1e-9));
        restored.forgetBefore(300, 1);
        assertThat(restored.mean(0, 0)).isCloseTo(10, within(1e-9));
    }

    private static RunningMean timed() {
        return new RunningMean(new AveragingWindow(AveragingWindow.Kind.TIMED, 2), 1, 1, 0);
    }

    private static void add(RunningMean mean, double value, double weight, long sample) {
        mean.add(0, new double[][] {{value}}, 1, new double[1], new double[] {weight}, sample);
    }
}
