package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** The mean of the last {@code length} samples, in constant work for each sample. Its delay is (length - 1) / 2. */
public final class MovingAverage implements Block {
    private final double[] ring;
    private int at;
    private double sum;
    // Adds up each lap of the ring afresh and then replaces the running sum, so rounding errors cannot pile up.
    private double lap;

    public MovingAverage(int length) {
        ring = new double[length];
    }

    @Override
    public void process(double[] x, int n) {
        double scale = 1.0 / ring.length;
        for (int done = 0; done < n; ) {
            int run = Math.min(n - done, ring.length - at);
            int shift = at - done;
            double running = sum;
            double fresh = lap;
            for (int i = done; i < done + run; i++) {
                double value = x[i];
                running += value - ring[i + shift];
                fresh += value;
                ring[i + shift] = value;
                x[i] = running * scale;
            }
            done += run;
            at += run;
            boolean lapped = at == ring.length;
            sum = lapped ? fresh : running;
            lap = lapped ? 0 : fresh;
            at = lapped ? 0 : at;
        }
    }

    @Override
    public void persist(State state) {
        state.values(ring);
        at = state.number(at);
        sum = state.number(sum);
        lap = state.number(lap);
    }
}
