package org.isoline.evaluation;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Signal-to-noise ratios, by variance. */
public final class Snr {
    private Snr() {}

    /** 10 log10(var(clean) / var(output - clean)) over the samples from {@code from} up to, and without, {@code to}. */
    public static double decibels(float[] clean, float[] output, int from, int to) {
        return 10
                * StrictMath.log10(
                        variance(i -> clean[i], from, to) / variance(i -> (double) output[i] - clean[i], from, to));
    }

    /** The clean signal plus the noise, scaled to this SNR. */
    public static float[] mix(float[] clean, double[] noise, double snrDb) {
        double scale = Math.sqrt(variance(i -> clean[i], 0, clean.length)
                / variance(i -> noise[i], 0, clean.length)
                / StrictMath.pow(10, snrDb / 10));
        float[] noisy = new float[clean.length];
        for (int i = 0; i < noisy.length; i++) {
            noisy[i] = (float) (clean[i] + scale * noise[i]);
        }
        return noisy;
    }

    private static double variance(IntToDoubleFunction value, int from, int to) {
        double mean = IntStream.range(from, to).mapToDouble(value).average().orElse(0);
        return IntStream.range(from, to)
                .mapToDouble(value)
                .map(v -> (v - mean) * (v - mean))
                .average()
                .orElse(0);
    }
}
