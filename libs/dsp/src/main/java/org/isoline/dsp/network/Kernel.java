package org.isoline.dsp.network;

import org.isoline.dsp.block.VectorApi;

/**
 * The inner loops of {@link FrameNetwork}. They visit only the inputs that are {@code active}, so those that a rectifier sets
 * to zero cost nothing. Every kernel multiplies and adds in the same order, the lowest input first, and so gives the same bits.
 */
interface Kernel {
    /** A width must be a multiple of this. */
    int BLOCK = 24;
    /** The longest row, whose values each have a bit in a long. */
    int MOST_ACTIVE = 2 * BLOCK;

    /** A layer of one tap. */
    interface Product {
        /** Starts the sums at {@code begun}, and adds each active input times its weights. {@code x[0]} is input {@code first}. */
        void apply(float[] x, int first, long active, float[] begun, float[] sums);
    }

    /** A layer of three taps, whose input is added to the middle one if it is centred, and otherwise to the newest. */
    interface Residual {
        /**
         * Writes the output for a row to {@code y}, and returns which of its values are positive. {@code pending} has, from
         * {@code at} on, what earlier rows have added to this output and to the next. It gets the same for the two that follow.
         */
        long apply(float[] x, long active, float[] pending, int at, float[] y);
    }

    /** Takes a row of weights for each input. */
    Product product(float[][] weights);

    /** Each input's row has its weights for the present output, for the next, and for the one after that. */
    Residual residual(float[][] weights, float[] biases, boolean centred);

    /** A bit for each of the first {@code width} values, which is set unless its sign bit is. */
    long positives(float[] x, int width);

    static Kernel fastest() {
        return VectorApi.load(Kernel.class, "org.isoline.dsp.network.VectorKernel")
                .orElseGet(ScalarKernel::new);
    }
}
