package org.isoline.dsp.qrs;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Makes one beat of each cluster of samples above a threshold that is set once, from the start. The R is the signal's
 * extreme within the cluster. Two methods work so, and differ in their transform.
 */
final class FixedThreshold implements OneLeadDetector.Rule {
    static final Method<QrsDetector> ENVELOPE = new Method<>(
            "envelope",
            "Runs of the band's energy above a fixed share of its largest value in the first 2 s.",
            MovingPower.parameters(
                    10,
                    28,
                    0.12,
                    Parameter.number("windowMs", 50, 10, 200, "the length of the moving sum"),
                    threshold(0.4),
                    OneLeadDetector.LEAD),
            (spec, layout) -> {
                MovingPower power = new MovingPower(
                        MovingPower.bandPass(spec, layout), layout.samples(spec.number("windowMs") / 2000));
                FixedThreshold rule = new FixedThreshold(layout, spec.number("threshold"), 1);
                return new OneLeadDetector(spec, layout, power, power.delay(), rule);
            });

    static final Method<QrsDetector> CWT = new Method<>(
            "cwt",
            "Clusters of hits above a fixed threshold, at one scale of the Mexican-hat transform.",
            List.of(
                    Parameter.number("centreHz", 15, 5, 30, "the frequency at which the scale is most sensitive"),
                    threshold(0.4),
                    Parameter.number("clusterMs", 120, 10, 300, "hits that lie closer belong to one beat"),
                    OneLeadDetector.LEAD),
            (spec, layout) -> {
                MovingPower power = new MovingPower(mexicanHat(spec.number("centreHz"), layout.rateHz()), 0);
                // The threshold is meant for the coefficients, and the rule sees their squares.
                double share = spec.number("threshold") * spec.number("threshold");
                FixedThreshold rule =
                        new FixedThreshold(layout, share, layout.samples(spec.number("clusterMs") / 1000));
                return new OneLeadDetector(spec, layout, power, power.delay(), rule);
            });

    private final double share;
    private final int gap;
    private final int longest;
    private final int isolineLead;
    private double threshold;
    private long first = -1;
    private long last;
    private double peak;

    private FixedThreshold(Layout layout, double share, int gap) {
        this.share = share;
        this.gap = gap;
        this.longest = layout.samples(0.5);
        this.isolineLead = layout.samples(0.04);
    }

    private static Parameter threshold(double share) {
        return Parameter.number("threshold", share, 0.01, 1, "as a share of the largest value in the first 2 s");
    }

    private static double[] mexicanHat(double centreHz, double rateHz) {
        double scale = rateHz / (Math.PI * Math.sqrt(2) * centreHz);
        int half = (int) Math.ceil(4 * scale);
        double[] taps = new double[2 * half + 1];
        double sum = 0;
        for (int i = 0; i < taps.length; i++) {
            double t = (i - half) / scale;
            taps[i] = (1 - t * t) * StrictMath.exp(-t * t / 2) / scale;
            sum += taps[i];
        }
        // Sampled and cut off, the hat would let a little of the baseline through.
        taps[half] -= sum;
        return taps;
    }

    @Override
    public void learn(double[] start) {
        threshold = share * Arrays.stream(start).max().orElse(0);
    }

    @Override
    public Optional<OneLeadDetector.Found> step(long at, SampleBuffer transformed, SampleBuffer signal) {
        double value = transformed.get(at);
        if (value > Math.max(threshold, MovingPower.FLOOR)) {
            peak = first < 0 ? value : Math.max(peak, value);
            first = first < 0 ? at : first;
            last = at;
        }
        return first >= 0 && (at - last >= gap || at - first >= longest)
                ? close(at, transformed, signal)
                : Optional.empty();
    }

    @Override
    public Optional<OneLeadDetector.Found> close(long at, SampleBuffer transformed, SampleBuffer signal) {
        if (first < 0) {
            return Optional.empty();
        }
        double isoline = signal.get(Math.max(0, first - isolineLead));
        long r = first;
        for (long i = first; i <= last; i++) {
            r = Math.abs(signal.get(i) - isoline) > Math.abs(signal.get(r) - isoline) ? i : r;
        }
        first = -1;
        // The study's records start with beats. Where the start was flat, the first beat sets the threshold.
        threshold = threshold < MovingPower.FLOOR ? share * peak : threshold;
        return Optional.of(new OneLeadDetector.Found(r, threshold / peak));
    }

    @Override
    public long openFrom(long at) {
        return first < 0 ? at : first;
    }

    @Override
    public void persist(State state) {
        threshold = state.number(threshold);
        first = state.number(first);
        last = state.number(last);
        peak = state.number(peak);
    }
}
