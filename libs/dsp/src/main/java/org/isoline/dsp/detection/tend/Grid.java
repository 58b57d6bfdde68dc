package org.isoline.dsp.detection.tend;

/** Evenly spaced points in a beat's window, at which a lead is read as the mean of the samples around each. */
record Grid(double origin, double step, int count) {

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
    double[] read(double[] x, double width, int first, int last) {
        int from = Math.max(first, Math.min(last, (int) (origin - width)));
        int to = Math.max(from, Math.min(last, (int) (sampleAt(count) + width)));
        double[] sums = new double[to - from + 2];
        double sum = 0;
        for (int i = from; i <= to; i++) {
            sum += x[i];
            sums[i - from + 1] = sum;
        }
        double[] means = new double[count];
        double start = origin + 0.5 - width / 2 - from;
        double latest = Math.max(0, sums.length - 1 - width);
        double span = Math.min(width, sums.length - 1.0);
        double scale = 1 / span;
        for (int i = 0; i < count; i++) {
            double left = start + i * step;
            left = left < 0 ? 0 : left > latest ? latest : left;
            means[i] = (integral(sums, left + span) - integral(sums, left)) * scale;
        }
        return means;
    }

    private static double integral(double[] sums, double at) {
        int whole = Math.min(sums.length - 2, (int) at);
        return sums[whole] + (sums[whole + 1] - sums[whole]) * (at - whole);
    }
}
