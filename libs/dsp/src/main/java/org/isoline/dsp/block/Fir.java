package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/** y[n] = the sum of taps[k] x[n - k spacing]. */
public final class Fir implements Block {
    private final double[] taps;
    private final int spacing;
    private final double[] history;

    public Fir(double[] taps) {
        this(taps, 1);
    }

    /** A filter whose taps lie {@code spacing} samples apart, as in an undecimated wavelet transform. */
    public Fir(double[] taps, int spacing) {
        this.taps = taps;
        this.spacing = spacing;
        this.history = new double[(taps.length - 1) * spacing];
    }

    /** The delay, if the taps are symmetric and odd in number. */
    public int delay() {
        return history.length / 2;
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] input = scratch.copyOf(x, n);
            double[] shifted = scratch.array();
            Arrays.fill(x, 0, n, 0);
            for (int k = 0; k < taps.length; k++) {
                // The JIT vectorises the sum only if both arrays share an index, hence the copy.
                int lag = k * spacing;
                int old = Math.min(lag, n);
                System.arraycopy(history, history.length - lag, shifted, 0, old);
                System.arraycopy(input, 0, shifted, old, n - old);
                Vectors.addScaled(x, shifted, taps[k], n);
            }
            Vectors.shiftIn(history, input, n);
        }
    }

    @Override
    public void persist(State state) {
        state.values(history);
    }
}
