package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/** The median of the last {@code 2 half + 1} samples, for short windows. Its delay is {@code half}. */
public final class RunningMedian implements Block {
    private final double[] window;
    private final double[] sorted;

    public RunningMedian(int half) {
        window = new double[2 * half + 1];
        sorted = new double[window.length];
    }

    @Override
    public void process(double[] x, int n) {
        int last = window.length - 1;
        for (int i = 0; i < n; i++) {
            // Adding 0 turns -0 into 0, so that equal values have equal bits, in whatever order they are sorted.
            double value = x[i] + 0.0;
            int at = 0;
            while (at < last && sorted[at] < window[0]) {
                at++;
            }
            for (; at < last && sorted[at + 1] < value; at++) {
                sorted[at] = sorted[at + 1];
            }
            for (; at > 0 && sorted[at - 1] > value; at--) {
                sorted[at] = sorted[at - 1];
            }
            sorted[at] = value;
            System.arraycopy(window, 1, window, 0, last);
            window[last] = value;
            x[i] = sorted[last / 2];
        }
    }

    @Override
    public void persist(State state) {
        state.values(window);
        if (state.loading()) {
            System.arraycopy(window, 0, sorted, 0, window.length);
            Arrays.sort(sorted);
        }
    }
}
