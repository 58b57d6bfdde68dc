package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.block.Vectors;

/** Lynn's two moving averages at any sample of a window, with any length, in constant work: two prefix sums. */
final class Triangles {
    private final int longest;
    private final double[] sums;

    /** The window is mirrored at its edges, as far as the longest average needs. */
    Triangles(double[] window, int longest) {
        this.longest = longest + 1;
        sums = new double[window.length + 2 * this.longest];
        double once = 0;
        for (int i = 1; i < sums.length; i++) {
            once += window[Vectors.mirrored(i - 1 - this.longest, window.length)];
            sums[i] = sums[i - 1] + once;
        }
    }

    /** The mean around this sample. A length between two whole numbers blends them, so that it can change smoothly. */
    double mean(int sample, double length) {
        int whole = (int) length;
        double shorter = wholeMean(sample + longest, whole);
        return shorter + (length - whole) * (wholeMean(sample + longest, whole + 1) - shorter);
    }

    private double wholeMean(int at, int length) {
        return (sums[at + length] - 2 * sums[at] + sums[at - length]) / ((double) length * length);
    }
}
