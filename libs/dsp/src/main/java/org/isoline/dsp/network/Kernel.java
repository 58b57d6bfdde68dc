package org.isoline.dsp.network;

import org.isoline.dsp.block.VectorApi;

/** The inner loops of {@link FrameNetwork}. Every kernel multiplies and adds in the same order, and so gives the same bits. */
interface Kernel {
    /** A width must be a multiple of this. */
    int BLOCK = 24;

    /** A layer's weights, laid out for one kernel. */
    interface Product {
        /**
         * Starts the sums at {@code begun}. For each bit of {@code active}, the lowest first, it then adds that input times
         * its weights. Bit 0 is input {@code first}.
         */
        void apply(float[] x, int first, long active, float[] begun, float[] sums);
    }

    /** Takes a row of weights for each input. */
    Product product(float[][] weights);

    /** A bit for each of the {@link #BLOCK} values from {@code first} on, which is set unless its sign bit is. */
    long positives(float[] x, int first);

    /** Sets {@link #BLOCK} sums to the values of {@code x} plus those of {@code y} from {@code at} on. */
    void add(float[] x, float[] y, int at, float[] sums);

    /**
     * Finishes a row of a residual layer. {@code sums} has what the row adds to the present output and to the next two,
     * and {@code pending} has, from {@code at} on, what earlier rows have added to the first two of those.
     * The input {@code x} joins the next output if the layer is centred, and otherwise the present one, which replaces it.
     */
    void fold(float[] sums, float[] pending, int at, boolean centred, float[] x);

    static Kernel fastest() {
        return VectorApi.load(Kernel.class, "org.isoline.dsp.network.VectorKernel")
                .orElseGet(ScalarKernel::new);
    }
}
