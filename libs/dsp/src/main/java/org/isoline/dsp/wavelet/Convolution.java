package org.isoline.dsp.wavelet;

import java.util.Arrays;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;

/** Convolution of short, whole signals. */
public final class Convolution {
    private Convolution() {}

    /** Writes the output at each sample to {@code y}, with the kernel centred on it and the signal's outer values held. */
    public static void centred(double[] x, int n, double[] kernel, double[] y) {
        try (Scratch scratch = Scratch.open()) {
            int before = kernel.length / 2;
            int length = n + kernel.length - 1;
            double[] padded = scratch.array(length);
            Arrays.fill(padded, 0, before, x[0]);
            System.arraycopy(x, 0, padded, before, n);
            Arrays.fill(padded, before + n, length, x[n - 1]);
            double[] shifted = scratch.array(n);
            Arrays.fill(y, 0, n, 0);
            for (int k = 0; k < kernel.length; k++) {
                if (kernel[k] != 0) {
                    System.arraycopy(padded, kernel.length - 1 - k, shifted, 0, n);
                    Vectors.addScaled(y, shifted, kernel[k], n);
                }
            }
        }
    }

    /** The full convolution with taps that lie {@code spacing} samples apart. */
    static double[] spread(double[] x, double[] taps, int spacing) {
        double[] y = new double[x.length + (taps.length - 1) * spacing];
        for (int k = 0; k < taps.length; k++) {
            for (int i = 0; i < x.length; i++) {
                y[i + k * spacing] += taps[k] * x[i];
            }
        }
        return y;
    }
}
