package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import org.isoline.dsp.block.Vectors;

/**
 * A cosine and a sine under a Hann window, with phase 0 in the middle. A sinusoid's products with them are its two
 * components, and those of a constant are nil.
 */
final class SinusoidCorrelator {
    final double[] cosine;
    final double[] sine;
    /** What a unit cosine and a unit sine give: 1 each, but up to 2 and down to 0 as they near half the rate. */
    final double cosineGain;

    final double sineGain;

    private SinusoidCorrelator(double[] window, double[] cos, double[] sin) {
        int n = window.length;
        cosine = cos.clone();
        sine = sin.clone();
        double mean = Vectors.dot(window, cos, n) / 2;
        Arrays.setAll(cosine, i -> window[i] * (cos[i] - mean));
        Vectors.multiply(sine, window, n);
        cosineGain = Vectors.dot(cosine, cos, n);
        sineGain = Vectors.dot(sine, sin, n);
    }

    /** The frequency is in radians a sample. */
    static SinusoidCorrelator of(double omega, int length) {
        double[] window = new double[length];
        double[] cos = new double[length];
        double[] sin = new double[length];
        for (int i = 0; i < length; i++) {
            double time = i - (length - 1) / 2.0;
            window[i] = 2 * (1 + StrictMath.cos(2 * Math.PI * time / (length + 1))) / (length + 1);
            cos[i] = StrictMath.cos(omega * time);
            sin[i] = StrictMath.sin(omega * time);
        }
        return new SinusoidCorrelator(window, cos, sin);
    }
}
