package org.isoline.dsp.filter.despike;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** Puts a short running median in the place of each sample that stands far out from it. */
public final class MedianDespiker implements Block {
    public static final Step<Filter> STEP = new Step<>(
            "despike",
            "impulses",
            "median",
            List.of(new Method<>(
                    "median",
                    "A running median, put in only where a sample stands far out from it.",
                    List.of(
                            Parameter.number("lengthSeconds", 0.01, 0.002, 0.05, "the median's window"),
                            Parameter.number("thresholdUv", 150, 1, 100_000, "the smallest spike")),
                    MedianDespiker::create)));

    // The tip of an R wave stands out from the median too, but the median climbs and falls with it. So a spike must
    // also be several times the range that the median covers nearby, and more so the longer its window is.
    private static final double RANGES_PER_SECOND = 300;
    private static final double NEARBY_SECONDS = 0.015;

    private final double thresholdUv;
    private final double ranges;
    private final double[] samples;
    private final double[] sorted;
    private final double[] medians;
    private final DelayLine delayed;

    private MedianDespiker(int half, int nearby, double thresholdUv, double rateHz) {
        this.thresholdUv = thresholdUv;
        samples = new double[2 * half + 1];
        ranges = RANGES_PER_SECOND * samples.length / rateHz;
        sorted = new double[samples.length];
        medians = new double[2 * nearby + 1];
        delayed = new DelayLine(half + nearby);
    }

    private static Filter create(MethodSpec spec, Layout layout) {
        int half = Math.max(1, (int) (spec.number("lengthSeconds") * layout.rateHz() / 2));
        int nearby = half + layout.samples(NEARBY_SECONDS);
        double thresholdUv = spec.number("thresholdUv");
        return PerLead.keepingOffset(
                layout, half + nearby, () -> new MedianDespiker(half, nearby, thresholdUv, layout.rateHz()));
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] input = scratch.copyOf(x, n);
            delayed.process(x, n);
            for (int i = 0; i < n; i++) {
                shiftIn(samples, input[i]);
                System.arraycopy(samples, 0, sorted, 0, samples.length);
                Arrays.sort(sorted);
                shiftIn(medians, sorted[sorted.length / 2]);
                double median = medians[medians.length / 2];
                double excess = Math.abs(x[i] - median);
                if (excess > thresholdUv && excess > ranges * Vectors.range(medians, medians.length)) {
                    x[i] = median;
                }
            }
        }
    }

    private static void shiftIn(double[] window, double value) {
        System.arraycopy(window, 1, window, 0, window.length - 1);
        window[window.length - 1] = value;
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.values(samples);
        state.values(medians);
        delayed.persist(state);
    }
}
