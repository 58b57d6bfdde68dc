package org.isoline.dsp.wavelet;

/** The undecimated quadratic-spline transform: low-pass [1 3 3 1] / 8 and high-pass [-2 2], spread out at each level. */
public final class SplineWavelet {
    private static final double DEFINED_AT_HZ = 250;
    private static final double[] LOW_PASS = {0.125, 0.375, 0.375, 0.125};
    private static final double[] HIGH_PASS = {2, -2};

    private SplineWavelet() {}

    /**
     * The filter that gives one detail of the transform at 250 Hz, redrawn for this rate so that its band stays the
     * same. It is odd in length and antisymmetric, and a rising signal gives a positive detail.
     */
    public static double[] detail(int level, double rateHz) {
        double[] taps = {1};
        for (int i = 1; i <= level; i++) {
            taps = Convolution.spread(taps, i < level ? LOW_PASS : HIGH_PASS, 1 << (i - 1));
        }
        double step = DEFINED_AT_HZ / rateHz;
        double middle = (taps.length - 1) / 2.0;
        int half = (int) ((middle + 1) / step);
        double[] kernel = new double[2 * half + 1];
        for (int i = 1; i <= half; i++) {
            double at = middle + i * step;
            int left = (int) at;
            double value = (left < taps.length ? taps[left] : 0) * (left + 1 - at)
                    + (left + 1 < taps.length ? taps[left + 1] : 0) * (at - left);
            kernel[half + i] = value * step;
            kernel[half - i] = -value * step;
        }
        return kernel;
    }
}
