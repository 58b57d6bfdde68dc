package org.isoline.dsp.filter.baseline;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.Windowed;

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
    public double[] noise(double[] window, int from, int to) {
        double[] kept = Vectors.reversed(highPass(Vectors.reversed(highPass(window))));
        double[] wander = new double[to - from];
        Arrays.setAll(wander, i -> window[from + i] - kept[from + i]);
        return wander;
    }

    private double[] highPass(double[] x) {
        double[] y = new double[x.length];
        for (int i = 1; i < x.length; i++) {
            y[i] = x[i] - x[i - 1] + pole * y[i - 1];
        }
        return y;
    }
}
