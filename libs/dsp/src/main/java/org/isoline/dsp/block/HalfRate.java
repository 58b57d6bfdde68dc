package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** Runs a low-pass at half the rate: (1 + z^-1)^2 / 4, every other sample, the low-pass, and the same way back. */
public final class HalfRate implements Block {
    /** The last two samples, older first: of the input, and of the low-pass's output with zeros between. */
    private final double[] lastIn = new double[2];

    private final double[] lastOut = new double[2];
    private final Block inner;
    /** 1 if the next sample is left out. */
    private int skip;

    private HalfRate(Block inner) {
        this.inner = inner;
    }

    /** The low-pass at a rate that is halved this many times. */
    public static Block around(Block lowPass, int halvings) {
        return halvings == 0 ? lowPass : new HalfRate(around(lowPass, halvings - 1));
    }

    /** How often a rate can be halved without falling below the lowest that will do. */
    public static int halvings(double rateHz, double lowestHz) {
        return Math.max(0, Math.getExponent(rateHz / lowestHz));
    }

    /** The whole delay at the full rate, given the low-pass's at its own. */
    public static int delay(int innerDelay, int halvings) {
        return ((innerDelay + 2) << halvings) - 2;
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] slow = scratch.array();
            int kept = (n - skip + 1) / 2;
            down(x, n, slow);
            inner.process(slow, kept);
            up(slow, x, n);
            skip = (skip + n) % 2;
        }
    }

    private void down(double[] x, int n, double[] slow) {
        for (int i = skip; i < n; i += 2) {
            double before = i >= 1 ? x[i - 1] : lastIn[1];
            double earlier = i >= 2 ? x[i - 2] : lastIn[i];
            slow[i >> 1] = 0.25 * x[i] + 0.5 * before + 0.25 * earlier;
        }
        for (int i = Math.max(0, n - 2); i < n; i++) {
            lastIn[0] = lastIn[1];
            lastIn[1] = x[i];
        }
    }

    /** A straight line from each slow sample to the next. */
    private void up(double[] slow, double[] x, int n) {
        double last = lastOut[skip];
        if (skip == 1 && n > 0) {
            x[0] = last;
        }
        for (int i = skip; i < n; i += 2) {
            double next = slow[i >> 1];
            x[i] = 0.5 * next + 0.5 * last;
            if (i + 1 < n) {
                x[i + 1] = next;
            }
            last = next;
        }
        int nextSkip = (skip + n) % 2;
        lastOut[nextSkip] = last;
        lastOut[1 - nextSkip] = 0;
    }

    @Override
    public void persist(State state) {
        state.values(lastIn);
        inner.persist(state);
        state.values(lastOut);
        skip = state.number(skip);
    }
}
