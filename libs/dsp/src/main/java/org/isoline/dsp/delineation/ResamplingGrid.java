package org.isoline.dsp.delineation;

import org.isoline.dsp.block.Scratch;

/** Evenly spaced points in a beat's window, at which a lead is read as the mean of the samples around each. */
record ResamplingGrid(double origin, double step, int count) {

    double sampleAt(double point) {
        return origin + point * step;
    }

    double pointAt(double sample) {
        return (sample - origin) / step;
    }

    /**
     * Means over {@code width} samples, which need not be whole. Only the samples from {@code first} to {@code last}
     * are read: the outermost ones stand in for the rest.
     */
    double[] read(Scratch scratch, double[] x, double width, int first, int last) {
        int from = Math.max(first, Math.min(last, (int) (origin - width)));
        int to = Math.max(from, Math.min(last, (int) (sampleAt(count) + width)));
        int n = to - from + 1;
        double[] sums = scratch.array(n + 1);
        sums[0] = 0;
        double sum = 0;
        for (int i = from; i <= to; i++) {
            sum += x[i];
            sums[i - from + 1] = sum;
        }
        double[] means = scratch.array(count);
        double start = origin + 0.5 - width / 2 - from;
        double latest = Math.max(0, n - width);
        double span = Math.min(width, n);
        double scale = 1 / span;
        for (int i = 0; i < count; i++) {
            double left = start + i * step;
            left = left < 0 ? 0 : left > latest ? latest : left;
            means[i] = (integral(sums, n, left + span) - integral(sums, n, left)) * scale;
        }
        return means;
    }

    /** At points 10 ms apart: boxes of 1/60 s, and then three points together, which cancels hum of either kind. */
    double[] readSmoothed(Scratch scratch, double[] x, double rateHz, int first, int last) {
        double[] boxes = read(scratch, x, rateHz / 60, first, last);
        double[] smoothed = scratch.copyOf(boxes, count);
        for (int i = 1; i < count - 1; i++) {
            smoothed[i] = (boxes[i - 1] + 2 * boxes[i] + boxes[i + 1]) / 4;
        }
        return smoothed;
    }

    private static double integral(double[] sums, int n, double at) {
        int whole = Math.min(n - 1, (int) at);
        return sums[whole] + (sums[whole + 1] - sums[whole]) * (at - whole);
    }
}
