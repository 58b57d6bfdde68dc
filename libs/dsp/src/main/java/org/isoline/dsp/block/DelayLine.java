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
            int fresh = Math.min(n, ring.length);
            int toEnd = Math.min(fresh, ring.length - at);
            double[] newest = scratch.array();
            System.arraycopy(x, n - fresh, newest, 0, fresh);
            System.arraycopy(x, 0, x, fresh, n - fresh);
            System.arraycopy(ring, at, x, 0, toEnd);
            System.arraycopy(newest, 0, ring, at, toEnd);
            at += toEnd;
            if (at == ring.length) {
                at = fresh - toEnd;
                System.arraycopy(ring, 0, x, toEnd, at);
                System.arraycopy(newest, toEnd, ring, 0, at);
            }
        }
    }

    @Override
    public void persist(State state) {
        state.values(ring);
        at = state.number(at);
    }
}
