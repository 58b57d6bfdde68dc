package org.isoline.evaluation;

import java.util.Arrays;
import java.util.Random;
import org.jtransforms.fft.DoubleFFT_1D;

/** Gaussian noise with the power spectrum of muscle: f^2 / ((f^2 + 46^2)(f^2 + 110^2)^2). Its scale is arbitrary. */
public final class MuscleNoise {
    private MuscleNoise() {}

    public static double[] of(int length, double rateHz, long seed) {
        Random random = new Random(seed);
        int size = Integer.highestOneBit(Math.max(1, length - 1)) * 2;
        double[] spectrum = new double[size];
        for (int i = 2; i < size; i++) {
            int bin = i / 2;
            double squared = StrictMath.pow(bin * rateHz / size, 2);
            spectrum[i] = random.nextGaussian() * Math.sqrt(squared / (squared + 46 * 46)) / (squared + 110 * 110);
        }
        new DoubleFFT_1D(size).realInverse(spectrum, false);
        return Arrays.copyOf(spectrum, length);
    }
}
