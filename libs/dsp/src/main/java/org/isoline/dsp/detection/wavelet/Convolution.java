package org.isoline.dsp.detection.wavelet;

import java.util.Arrays;
import org.isoline.dsp.block.Vectors;

/** Convolution of short, whole signals. */
public final class Convolution {
    private Convolution() {}

    /** The output at each sample, with the kernel centred on it and the signal's first and last values held. */
    public static double[] centred(double[] x, double[] kernel) {
        double[] padded = new double[x.length + kernel.length - 1];
        Arrays.setAll(padded, i -> x[Math.max(0, Math.min(x.length - 1, i - kernel.length / 2))]);
        double[] y = new double[x.length];
        double[] shifted = new double[x.length];
        for (int k = 0; k < kernel.length; k++) {
            if (kernel[k] != 0) {
                System.arraycopy(padded, kernel.length - 1 - k, shifted, 0, x.length);
                Vectors.addScaled(y, shifted, kernel[k], x.length);
            }
        }
        return y;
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
