package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.HalfRate;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.block.RunningMedian;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Sum;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Finds the wander at a reduced rate, in two parts. The running median holds little of the beats, and so bears a
 * low-pass with a high cut-off. What stands out from the median is clipped and gets a low one: that keeps the signal's
 * mean on zero, while a tall pulse hardly moves the line. No linear filter does both.
 */
final class MedianFir implements Block {
    static final Method<Filter> METHOD = new Method<>(
            "median-fir",
            "The input less a low-pass of its running median, so that pulses hardly move it.",
            List.of(Parameter.number("cutoffHz", 0.5, 0.3, 2, "the cut-off of the ideal filter")),
            MedianFir::create);

    private static final double LOWEST_RATE_HZ = 31;
    // A median ignores what lasts for less than half its window: a wide QRS complex, smeared by the reduced rate.
    private static final double MEDIAN_SECONDS = 0.4;
    private static final double DELAY_SECONDS = 1.44;
    // The median leaves little of the beats, so a steep edge is worth more than a deep stop band.
    private static final double WINDOW_PEDESTAL = 0.72;

    private static final double WAVES_CUTOFF_HZ = 0.33;
    // A pulse of 100 ms then moves the line by less than 90 uV, where IEC 60601-2-25 allows 100.
    private static final double CLIP_UV = 850;

    private final RunningMedian median;
    private final DelayLine awaitMedian;
    private final Fir medianLowPass;
    private final Fir wavesLowPass;

    private MedianFir(int medianHalf, double[] medianTaps, double[] wavesTaps) {
        median = new RunningMedian(medianHalf);
        awaitMedian = new DelayLine(medianHalf);
        medianLowPass = new Fir(medianTaps);
        wavesLowPass = new Fir(wavesTaps);
    }

    private static Filter create(MethodSpec spec, Layout layout) {
        int halvings = HalfRate.halvings(layout.rateHz(), LOWEST_RATE_HZ);
        double rateHz = layout.rateHz() / (1 << halvings);
        int medianHalf = (int) Math.round(MEDIAN_SECONDS / 2 * rateHz);
        // Changing the rate takes two of the slow samples.
        int firHalf = (int) (DELAY_SECONDS * rateHz) - medianHalf - 2;
        double[] taps = Kernels.lowPass(spec.number("cutoffHz"), 2 * firHalf / rateHz, rateHz, WINDOW_PEDESTAL);
        double[] wavesTaps = Kernels.lowPass(WAVES_CUTOFF_HZ, 2 * firHalf / rateHz, rateHz, WINDOW_PEDESTAL);
        int delay = HalfRate.delay(medianHalf + firHalf, halvings);
        return PerLead.removingOffset(
                layout,
                delay,
                () -> Sum.inputLess(delay, HalfRate.around(new MedianFir(medianHalf, taps, wavesTaps), halvings)));
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] waves = scratch.copyOf(x, n);
            awaitMedian.process(waves, n);
            median.process(x, n);
            for (int i = 0; i < n; i++) {
                waves[i] = Math.max(-CLIP_UV, Math.min(CLIP_UV, waves[i] - x[i]));
            }
            medianLowPass.process(x, n);
            wavesLowPass.process(waves, n);
            Vectors.addScaled(x, waves, 1, n);
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(median, awaitMedian, medianLowPass, wavesLowPass);
    }
}
