package org.isoline.dsp.network;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** The weights of {@link FrameNetwork}, in the order of their file. */
final class FrameLayers {
    static final int FAST = Kernel.BLOCK;
    static final int SLOW = 2 * Kernel.BLOCK;

    final Kernel kernel;
    final Linear stem;
    final List<Residual> encoder;
    final Linear down;
    final List<Residual> context;
    final Linear up;
    final List<Residual> decoder;
    final Linear waveHead;
    final Linear patternHead;

    @SuppressWarnings("ArrayRecordComponent")
    record Linear(Kernel.Product product, float[] biases) {
        void apply(float[] x, long active, float[] sums) {
            product.apply(x, 0, active, biases, sums);
        }
    }

    @SuppressWarnings("ArrayRecordComponent")
    record Residual(Kernel.Residual taps, float[] biases, int dilation) {}

    private static final class Shipped {
        static final FrameLayers LAYERS = new FrameLayers(Dense.shipped("frames"), Kernel.fastest());
    }

    FrameLayers(String weights, Kernel kernel) {
        this.kernel = kernel;
        Iterator<Dense> next = Dense.layers(weights).iterator();
        stem = linear(next.next());
        encoder = residuals(next, 2, 1, 2);
        down = linear(next.next());
        context = residuals(next, 1, 1, 1, 2, 4, 8, 16);
        up = linear(next.next());
        decoder = residuals(next, 2, 1, 2);
        waveHead = linear(next.next());
        patternHead = linear(next.next());
    }

    static FrameLayers shipped() {
        return Shipped.LAYERS;
    }

    private Linear linear(Dense dense) {
        return new Linear(kernel.product(weights(dense, 1)), biases(dense));
    }

    private List<Residual> residuals(Iterator<Dense> layers, int centred, int... dilations) {
        Residual[] made = new Residual[dilations.length];
        for (int i = 0; i < made.length; i++) {
            Dense dense = layers.next();
            made[i] = new Residual(
                    kernel.residual(weights(dense, 3), biases(dense), i < centred), biases(dense), dilations[i]);
        }
        return Arrays.asList(made);
    }

    /** The inputs of a convolution are its {@code taps}, the oldest first. Here they become blocks of outputs, the newest first. */
    private static float[][] weights(Dense dense, int taps) {
        float[][] weights = new float[dense.inputs() / taps][taps * width(dense)];
        for (int input = 0; input < dense.inputs(); input++) {
            int age = taps - 1 - input / weights.length;
            System.arraycopy(
                    dense.weightsOf(input), 0, weights[input % weights.length], age * width(dense), dense.outputs());
        }
        return weights;
    }

    /** None is a negative zero, so that no sum is, and adding a zero changes no bit. */
    private static float[] biases(Dense dense) {
        float[] biases = new float[width(dense)];
        for (int output = 0; output < dense.outputs(); output++) {
            biases[output] += dense.bias(output);
        }
        return biases;
    }

    private static int width(Dense dense) {
        return (dense.outputs() + Kernel.BLOCK - 1) / Kernel.BLOCK * Kernel.BLOCK;
    }
}
