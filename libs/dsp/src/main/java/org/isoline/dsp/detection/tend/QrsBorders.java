package org.isoline.dsp.detection.tend;

import org.isoline.dsp.catalogue.Layout;

/** Where a QRS complex begins and ends, as indices of its window. */
public record QrsBorders(int onset, int end) {
    private static final double SHARE_OF_STEEPEST = 0.08;

    /** Walks out from the R until the slope of all leads together has stayed small for 16 ms. */
    static QrsBorders find(BeatWindow beat, Layout layout) {
        int span = layout.samples(0.004);
        int from = Math.max(0, beat.r() - layout.samples(0.14));
        int to = Math.min(beat.length() - 1, beat.r() + layout.samples(0.16));
        double[] slope = new double[beat.length()];
        double steepest = 0;
        for (int i = from; i <= to; i++) {
            for (double[] x : beat.leads()) {
                double step = x[Math.min(to, i + span)] - x[Math.max(from, i - span)];
                slope[i] += Double.isNaN(step) ? 0 : Math.abs(step);
            }
            steepest = Math.max(steepest, slope[i]);
        }
        double threshold = SHARE_OF_STEEPEST * steepest;
        int calm = layout.samples(0.016);
        return new QrsBorders(
                border(slope, beat.r(), from, threshold, calm), border(slope, beat.r(), to, threshold, calm));
    }

    private static int border(double[] slope, int r, int limit, double threshold, int calm) {
        int lastSteep = r;
        for (int i = r; i != limit && Math.abs(i - lastSteep) <= calm; i += Integer.signum(limit - r)) {
            lastSteep = slope[i] > threshold ? i : lastSteep;
        }
        return lastSteep;
    }
}
