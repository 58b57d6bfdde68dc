package org.isoline.dsp.block;

/** Hamming-windowed sinc kernels. All are symmetric and odd in length, so their phase is linear. */
public final class Kernels {
    private Kernels() {}

    /** Unit gain at 0 Hz, and half of it at the cut-off. */
    public static double[] lowPass(double cutoffHz, double seconds, double rateHz) {
        int half = Math.max(1, (int) Math.round(seconds * rateHz / 2));
        double[] taps = new double[2 * half + 1];
        double omega = 2 * Math.PI * cutoffHz / rateHz;
        double sum = 0;
        for (int k = -half; k <= half; k++) {
            double sinc = k == 0 ? omega : StrictMath.sin(omega * k) / k;
            taps[k + half] = sinc * (0.54 + 0.46 * StrictMath.cos(Math.PI * k / half));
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
