package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** z^-length. */
public final class DelayLine implements Block {
    private final double[] ring;
    private int at;

    public DelayLine(int length) {
        ring = new double[length];
    }

    @Override
    public void process(double[] x, int n) {
        if (ring.length == 0) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] input = scratch.copyOf(x, n);
            for (int done = 0; done < n; ) {
                int run = Math.min(n - done, ring.length - at);
                System.arraycopy(ring, at, x, done, run);
                System.arraycopy(input, done, ring, at, run);
                at = at + run == ring.length ? 0 : at + run;
                done += run;
            }
        }
    }

    @Override
    public void persist(State state) {
        state.values(ring);
        at = state.number(at);
    }
}
