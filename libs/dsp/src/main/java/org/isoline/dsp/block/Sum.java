package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** What one block makes of the input, plus a multiple of what another makes of it. */
public final class Sum implements Block {
    private final Block first;
    private final double factor;
    private final Block second;

    public Sum(Block first, double factor, Block second) {
        this.first = first;
        this.factor = factor;
        this.second = second;
    }

    /** The input, held back by {@code delay} samples, less the noise that a block with that delay finds in it. */
    public static Sum inputLess(int delay, Block noise) {
        return new Sum(new DelayLine(delay), -1, noise);
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] other = scratch.copyOf(x, n);
            first.process(x, n);
            second.process(other, n);
            Vectors.addScaled(x, other, factor, n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(first, second);
    }
}
