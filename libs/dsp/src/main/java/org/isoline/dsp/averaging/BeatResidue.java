package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.RunningMean;
import org.isoline.dsp.cluster.TemplateGeometry;

/** One lead of a beat less the mean of its shape, by samples after the R. It is NaN where either has no sample. */
final class BeatResidue {
    /** Beats differ by this much in the cleanest signal, so no noise counts as less. */
    static final double FAINT_POWER = 10 * 10;

    private final double[] values;
    private final TemplateGeometry geometry;

    /** The beat's {@code count} samples start at the mean's {@code firstIndex}. This lasts until the scratch is closed. */
    BeatResidue(
            Scratch scratch,
            TemplateGeometry geometry,
            RunningMean mean,
            int lead,
            int firstIndex,
            double[] aligned,
            int count) {
        this.geometry = geometry;
        values = mean.mean(scratch, lead);
        for (int i = 0; i < mean.length(); i++) {
            values[i] = i >= firstIndex && i < firstIndex + count ? aligned[i - firstIndex] - values[i] : Double.NaN;
        }
    }

    double level(int from, int length) {
        double sum = 0;
        for (int i = from; i < from + length; i++) {
            sum += values[geometry.rIndex() + i];
        }
        return sum / length;
    }

    /** The mean square of the known samples from {@code from} up to {@code to}. */
    double powerWithin(int from, int to) {
        return power(from, to, true);
    }

    double powerOutside(int from, int to) {
        return power(from, to, false);
    }

    private double power(int from, int to, boolean within) {
        double squares = 0;
        int known = 0;
        for (int i = 0; i < geometry.length(); i++) {
            int afterR = i - geometry.rIndex();
            if ((afterR >= from && afterR < to) == within && !Double.isNaN(values[i])) {
                squares += values[i] * values[i];
                known++;
            }
        }
        return squares / known;
    }
}
