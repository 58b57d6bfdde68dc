package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.Windowed;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;

/** (1 - z^-1) / (1 - r z^-1), forward and backward over each window. */
record ForwardBackward(double pole) implements Windowed.LeadEstimator {
    private static final double HOP_SECONDS = 0.25;

    static final Method<Filter> METHOD = new Method<>(
            "iir",
            "A first-order recursive high-pass, forward and backward. It bends the ST segment, and is there for comparison.",
            List.of(
                    Parameter.number("pole", 0.985, 0.9, 0.9999, "r at 500 Hz; other rates keep its time constant"),
                    Parameter.number("lookAheadSeconds", 1, 0.1, 10, "how far ahead the backward pass starts")),
            (spec, layout) -> Windowed.removingOffset(
                    layout,
                    Windowed.Span.ofSeconds(layout, HOP_SECONDS, HOP_SECONDS + spec.number("lookAheadSeconds")),
                    new ForwardBackward(StrictMath.pow(spec.number("pole"), 500 / layout.rateHz()))));

    @Override
    public void noise(double[] window, int n, int from, int to, double[] wander) {
        try (Scratch scratch = Scratch.open()) {
            double[] forward = scratch.array(n);
            forward[0] = 0;
            for (int i = 1; i < n; i++) {
                forward[i] = window[i] - window[i - 1] + pole * forward[i - 1];
            }
            double kept = 0;
            for (int i = n - 1; i >= from; i--) {
                if (i < n - 1) {
                    kept = forward[i] - forward[i + 1] + pole * kept;
                }
                if (i < to) {
                    wander[i - from] = window[i] - kept;
                }
            }
        }
    }
}
