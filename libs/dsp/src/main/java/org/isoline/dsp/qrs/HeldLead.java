package org.isoline.dsp.qrs;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Makes one lead fit for a detector: it starts at zero, holds its last value where samples are missing, and goes on
 * from there without a step, for a step looks like a QRS complex.
 */
final class HeldLead implements Stateful {
    private final int shortGap;
    private double offset;
    private double held;
    private int missing;

    HeldLead(Layout layout) {
        shortGap = layout.samples(0.02);
        missing = shortGap + 1;
    }

    void fill(double[] x, int n) {
        for (int i = 0; i < n; i++) {
            if (Double.isFinite(x[i])) {
                // After a short gap the signal has only moved on, perhaps along a QRS complex, and keeps its level.
                offset = missing > shortGap ? x[i] - held : offset;
                missing = 0;
                held = x[i] - offset;
            } else if (missing <= shortGap) {
                missing++;
            }
            x[i] = held;
        }
    }

    double last() {
        return held;
    }

    @Override
    public void persist(State state) {
        offset = state.number(offset);
        held = state.number(held);
        missing = state.number(missing);
    }
}
