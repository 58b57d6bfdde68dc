package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/** Runs a low-pass at half the rate: (1 + z^-1)^2 / 4, every other sample, the low-pass, and the same way back. */
public final class HalfRate implements Block {
    private static final double[] DOWN = {0.25, 0.5, 0.25};
    private static final double[] UP = {0.5, 1, 0.5};

    private final Fir down = new Fir(DOWN);
    private final Fir up = new Fir(UP);
    private final Block inner;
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
            down.process(x, n);
            int kept = (n - skip + 1) / 2;
            for (int i = 0; i < kept; i++) {
                slow[i] = x[skip + 2 * i];
            }
            inner.process(slow, kept);
            Arrays.fill(x, 0, n, 0);
            for (int i = 0; i < kept; i++) {
                x[skip + 2 * i] = slow[i];
            }
            up.process(x, n);
            skip = (skip + n) % 2;
        }
    }

    @Override
    public void persist(State state) {
        state.parts(down, inner, up);
        skip = state.number(skip);
    }
}
