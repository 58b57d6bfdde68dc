package org.isoline.dsp.network;

/** A layer that visits only its positive inputs, so that those that a rectifier sets to zero cost nothing. */
final class SparseLayer {
    private final Kernel kernel;
    private final Kernel.Product product;
    private final float[] biases;
    private final int inputs;

    /**
     * The inputs of a convolution are its {@code taps}, the oldest first. Here they become blocks of outputs, the newest
     * first: what one input adds to the present output and to the later ones. The last block has the biases.
     */
    SparseLayer(Dense dense, int taps, Kernel kernel) {
        this.kernel = kernel;
        int block = (dense.outputs() + Kernel.BLOCK - 1) / Kernel.BLOCK * Kernel.BLOCK;
        inputs = dense.inputs() / taps;
        biases = new float[taps * block];
        float[][] weights = new float[inputs][biases.length];
        for (int output = 0; output < dense.outputs(); output++) {
            biases[(taps - 1) * block + output] = dense.bias(output);
        }
        for (int input = 0; input < dense.inputs(); input++) {
            int age = taps - 1 - input / inputs;
            System.arraycopy(dense.weightsOf(input), 0, weights[input % inputs], age * block, dense.outputs());
        }
        product = kernel.product(weights);
    }

    int inputs() {
        return inputs;
    }

    float bias(int output) {
        return biases[output];
    }

    /** Takes the inputs of so many rows as they are. */
    void applyLinear(float[][] x, int rows, float[][] sums) {
        for (int row = 0; row < rows; row++) {
            product.apply(x[row], 0, (1L << inputs) - 1, biases, sums[row]);
        }
    }

    /** Takes the positive inputs of so many rows. {@code active} is work space, with a place for each. */
    void apply(float[][] x, int rows, long[] active, float[][] sums) {
        for (int first = 0; first < inputs; first += 2 * Kernel.BLOCK) {
            int second = first + Kernel.BLOCK;
            // In a loop of their own, so that the processor knows them by the time it has to branch on them.
            for (int row = 0; row < rows; row++) {
                active[row] = kernel.positives(x[row], first)
                        | (second < inputs ? kernel.positives(x[row], second) << Kernel.BLOCK : 0);
            }
            for (int row = 0; row < rows; row++) {
                product.apply(x[row], first, active[row], first == 0 ? biases : sums[row], sums[row]);
            }
        }
    }
}
