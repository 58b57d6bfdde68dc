package org.isoline.dsp.block;

import java.util.Arrays;

/**
 * Line spectra by a radix-2 FFT. It is written out because JTransforms takes its factors from {@code Math.sin}, whose
 * last bits differ from one processor to another.
 */
public final class Spectrum {
    private final double[] cosines;
    private final double[] sines;

    /** For signals of up to {@code length} samples, which are padded with zeros to a power of two. */
    public Spectrum(int length) {
        cosines = new double[Integer.highestOneBit(Math.max(1, length - 1))];
        sines = new double[cosines.length];
        Arrays.setAll(cosines, k -> StrictMath.cos(Math.PI * k / cosines.length));
        Arrays.setAll(sines, k -> StrictMath.sin(Math.PI * k / sines.length));
    }

    public int lines() {
        return cosines.length;
    }

    /** Writes the magnitudes of the {@link #lines}, at equal steps from 0 Hz up to, and without, half the rate. */
    public void magnitudes(double[] x, int n, double[] magnitudes) {
        try (Scratch scratch = Scratch.open()) {
            int size = 2 * cosines.length;
            double[] re = scratch.zeros(size);
            double[] im = scratch.zeros(size);
            for (int i = 0; i < n; i++) {
                re[Integer.reverse(i) >>> (Integer.numberOfLeadingZeros(size) + 1)] = x[i];
            }
            transform(re, im, size);
            for (int k = 0; k < lines(); k++) {
                magnitudes[k] = Math.sqrt(re[k] * re[k] + im[k] * im[k]);
            }
        }
    }

    private void transform(double[] re, double[] im, int size) {
        for (int half = 1; half < size; half *= 2) {
            int stride = cosines.length / half;
            for (int start = 0; start < size; start += 2 * half) {
                for (int k = 0; k < half; k++) {
                    int even = start + k;
                    int odd = even + half;
                    double turnedRe = re[odd] * cosines[k * stride] + im[odd] * sines[k * stride];
                    double turnedIm = im[odd] * cosines[k * stride] - re[odd] * sines[k * stride];
                    re[odd] = re[even] - turnedRe;
                    im[odd] = im[even] - turnedIm;
                    re[even] += turnedRe;
                    im[even] += turnedIm;
                }
            }
        }
    }
}
