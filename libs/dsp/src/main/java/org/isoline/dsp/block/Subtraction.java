package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** The input, held back by {@code delay} samples, less what a block with that delay finds in it. */
public final class Subtraction implements Block {
    private final DelayLine delayed;
    private final Block noise;

    public Subtraction(int delay, Block noise) {
        this.delayed = new DelayLine(delay);
        this.noise = noise;
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] found = scratch.copyOf(x, n);
            noise.process(found, n);
            delayed.process(x, n);
            Vectors.addScaled(x, found, -1, n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(delayed, noise);
    }
}
