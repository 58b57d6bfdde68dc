package org.isoline.dsp.cluster;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.value.Layout;

/**
 * The lengths of a template, in samples.
 *
 * @param before the most that a beat has before its R
 * @param after the most that it has after it
 * @param fade half the overlap of two beats
 * @param mostShift how far alignment may move a beat
 * @param taper over how long a beat's weight in the mean rises and falls; half of it lies outside the beat
 * @param levelLead how far before its R a beat's level is taken
 */
public record TemplateGeometry(int before, int after, int fade, int mostShift, int taper, int levelLead) {
    /** Half the length of the interpolation kernel. */
    public static final int KERNEL = 5;

    public static TemplateGeometry of(Layout layout) {
        return new TemplateGeometry(
                layout.samples(0.35),
                layout.samples(1.3),
                layout.samples(0.02),
                layout.samples(0.05),
                layout.samples(0.08),
                layout.samples(0.13));
    }

    /** What a beat adds to the mean beyond its own samples. */
    public int overhang() {
        return fade + Math.max(KERNEL, taper / 2);
    }

    /** What a template needs beyond a beat's own samples. */
    public int margin() {
        return overhang() + mostShift + 1;
    }

    public int rIndex() {
        return before + margin();
    }

    public int length() {
        return rIndex() + after + margin();
    }

    /** What a beat has before its R, after an interval of this length. The rest belongs to the beat before. */
    public int lead(long interval) {
        return (int) Math.min(before, interval * 35 / 100);
    }

    /** The {@code n} values of x at {@code from}, {@code from + 1} and so on, by a windowed sinc; NaN where that needs what is missing. */
    public static double[] resample(Scratch scratch, double[] x, int n, double from, int count) {
        int whole = (int) Math.floor(from);
        double fraction = from - whole;
        int reach = fraction == 0 ? 0 : KERNEL;
        double[] taps = new double[Math.max(1, 2 * reach)];
        double gain = 0;
        for (int k = 0; k < taps.length; k++) {
            double angle = Math.PI * (k - reach + 1 - fraction);
            taps[k] = reach == 0 ? 1 : StrictMath.sin(angle) * StrictMath.sin(angle / KERNEL) / (angle * angle);
            gain += taps[k];
        }
        int first = whole - Math.max(0, reach - 1);
        int length = count + taps.length - 1;
        double[] padded = scratch.array(length);
        for (int i = 0; i < length; i++) {
            padded[i] = first + i >= 0 && first + i < n ? x[first + i] : Double.NaN;
        }
        double[] y = scratch.zeros(count);
        double[] shifted = scratch.array(count);
        for (int k = 0; k < taps.length; k++) {
            System.arraycopy(padded, k, shifted, 0, count);
            Vectors.addScaled(y, shifted, taps[k], count);
        }
        for (int i = 0; i < count; i++) {
            y[i] /= gain;
        }
        return y;
    }
}
