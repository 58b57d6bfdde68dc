package org.isoline.dsp.block;

/** Windowed sinc kernels, with Hamming's window unless told otherwise. All are symmetric and odd in length, so their phase is linear. */
public final class Kernels {
    private static final double HAMMING_PEDESTAL = 0.54;

    private Kernels() {}

    /** Unit gain at 0 Hz, and half of it at the cut-off. */
    public static double[] lowPass(double cutoffHz, double seconds, double rateHz) {
        return lowPass(cutoffHz, seconds, rateHz, HAMMING_PEDESTAL);
    }

    /** The same under the window pedestal + (1 - pedestal) cos. A higher one gives a steeper edge and more ripple. */
    public static double[] lowPass(double cutoffHz, double seconds, double rateHz, double pedestal) {
        // In hundredths, so that Hamming's 0.46 comes out to the last bit.
        double swing = (100 - 100 * pedestal) / 100;
        int half = Math.max(1, (int) Math.round(seconds * rateHz / 2));
        double[] taps = new double[2 * half + 1];
        double omega = 2 * Math.PI * cutoffHz / rateHz;
        double sum = 0;
        for (int k = -half; k <= half; k++) {
            double sinc = k == 0 ? omega : StrictMath.sin(omega * k) / k;
            taps[k + half] = sinc * (pedestal + swing * StrictMath.cos(Math.PI * k / half));
            sum += taps[k + half];
        }
        Vectors.scale(taps, 1 / sum, taps.length);
        return taps;
    }

    /** The difference of two low-passes, so its gain at 0 Hz is nil. */
    public static double[] bandPass(double lowHz, double highHz, double seconds, double rateHz) {
        double[] taps = lowPass(highHz, seconds, rateHz);
        Vectors.addScaled(taps, lowPass(lowHz, seconds, rateHz), -1, taps.length);
        return taps;
    }
}
