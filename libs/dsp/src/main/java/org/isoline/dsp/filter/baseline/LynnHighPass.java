package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.state.State;

/** z^-(K-1) - G(z)^2, where G is the mean of K = rate / cutoff samples. */
public final class LynnHighPass implements Block {
    public static final Method<Filter> METHOD = new Method<>(
            "lynn",
            "The input less two moving averages in series.",
            List.of(Parameter.number("cutoffHz", 0.67, 0.1, 5, "the first frequency of unit gain")),
            (spec, layout) -> {
                int length = layout.samples(1 / spec.number("cutoffHz"));
                return PerLead.removingOffset(layout, length - 1, () -> new LynnHighPass(length));
            });

    private final DelayLine delayed;
    private final MovingAverage first;
    // A second section brings the ripple from 1.7 dB to 0.4 dB, inside the AHA's 0.5 dB.
    private final MovingAverage second;

    private LynnHighPass(int length) {
        delayed = new DelayLine(length - 1);
        first = new MovingAverage(length);
        second = new MovingAverage(length);
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] wander = scratch.copyOf(x, n);
            first.process(wander, n);
            second.process(wander, n);
            delayed.process(x, n);
            Vectors.addScaled(x, wander, -1, n);
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(delayed, first, second);
    }
}
