package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;

/** Lynn's two moving averages at any sample of a window, with any length, in constant work: two prefix sums. */
final class TriangularSmoother {
    private final int longest;
    private final double[] sums;

    /** The window is mirrored at its edges, as far as the longest average needs. This lasts until the scratch is closed. */
    TriangularSmoother(Scratch scratch, SampleBuffer window, int longest) {
        this.longest = longest + 1;
        int n = (int) (window.end() - window.start());
        double[] x = scratch.copyOf(window, window.start(), window.end());
        sums = scratch.array(n + 2 * this.longest);
        double once = 0;
        double twice = 0;
        for (int i = 0; i < n + 2 * this.longest; i++) {
            sums[i] = twice;
            once += x[Vectors.mirrored(i - this.longest, n)];
            twice += once;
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
