package org.isoline.dsp.delineation;

import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.leads.LeadQuality;

/**
 * One lead's ST segment and T wave, smoothed, at the frames' points.
 *
 * @param size from the lowest point to the highest, in microvolts
 * @param noise the roughness that no T wave has, in microvolts
 */
@SuppressWarnings("ArrayRecordComponent")
record TWaveView(int lead, double[] x, double size, double noise) {
    /** Of the points from {@code start} to {@code last}. {@code x} must reach two points beyond both. */
    static TWaveView of(int lead, double[] x, int start, int last) {
        double rough = 0;
        for (int i = start + 1; i <= last; i++) {
            rough += Math.abs(x[i - 2] - 4 * x[i - 1] + 6 * x[i] - 4 * x[i + 1] + x[i + 2]);
        }
        return new TWaveView(lead, x, Vectors.range(x, start, last + 1), rough / (last - start));
    }

    /** Of the wave between these points. */
    LeadQuality quality(int start, int end) {
        return LeadQuality.of(lead, TShape.of(x, start, end).height(), noise);
    }

    /** The fraction of a step by which the true peak lies after this point. */
    double peakOffset(int point) {
        double bend = 2 * x[point] - x[point - 1] - x[point + 1];
        double slope = x[point + 1] - x[point - 1];
        return Math.abs(slope) < Math.abs(bend) ? slope / (2 * bend) : 0;
    }
}
