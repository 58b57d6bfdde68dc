package org.isoline.dsp.filter.baseline;

import java.util.Arrays;
import java.util.OptionalLong;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.value.Layout;

/** Reads a signal's level at single samples, through a kernel that is blind to 50 Hz, 60 Hz and their harmonics. */
final class LevelSampler {
    private static final double STEP_SECONDS = 0.004;
    private static final double NEAREST_KNOT_SECONDS = 0.036;
    private static final double FARTHEST_KNOT_SECONDS = 0.2;
    private static final double SURROUNDINGS_SECONDS = 0.3;
    // The penalty for a knot's distance from the surrounding level, and (in the QRS complex's steepest slopes) from R.
    private static final double COST_OF_HEIGHT = 0.06;
    private static final double COST_PER_SECOND = 0.3;
    // From the surrounding level, as a share of the whole swing. The crest of a sine is at a half.
    private static final double HIGHEST_KNOT = 0.28;

    private final Layout layout;
    private final double[] kernel;

    LevelSampler(Layout layout) {
        this.layout = layout;
        // The means over one period of each mains, in series, make a trapezoid.
        double foot = (1 / 50.0 + 1 / 60.0) / 2 * layout.rateHz();
        int half = (int) foot;
        kernel = new double[2 * half + 1];
        Arrays.setAll(kernel, k -> Math.min(layout.rateHz() / 60, foot - Math.abs(k - half)));
        Vectors.scale(kernel, 1 / Vectors.sum(kernel, kernel.length), kernel.length);
    }

    /** The levels at {@code count} samples, from {@code first} on. Beyond the buffer its outer values go on. */
    double[] read(Scratch scratch, SampleBuffer lead, long first, int step, int count) {
        double[] levels = scratch.array(count);
        for (int i = 0; i < count; i++) {
            levels[i] = at(lead, first + (long) i * step);
        }
        return levels;
    }

    double at(SampleBuffer lead, long sample) {
        long first = sample - kernel.length / 2;
        if (first >= lead.start() && first + kernel.length <= lead.end()) {
            return lead.dot(first, kernel);
        }
        double sum = 0;
        for (int k = 0; k < kernel.length; k++) {
            sum += kernel[k] * lead.get(Math.max(lead.start(), Math.min(lead.end() - 1, first + k)));
        }
        return sum;
    }

    /**
     * A sample in the PQ segment, the same for all leads: the flattest place shortly before R. The top of a P wave, or a
     * notch in a wide QRS complex, is flat too, so distance from R and from the surrounding level count against a place.
     * In flutter and fibrillation only the crests are flat, and there is no knot.
     */
    OptionalLong knotBefore(SampleBuffer[] leads, long r) {
        int step = layout.samples(STEP_SECONDS);
        int slopeSteps = Math.max(1, layout.samples(2 * STEP_SECONDS) / step);
        int half = layout.samples(SURROUNDINGS_SECONDS) / step;
        int n = 2 * half + 1;
        try (Scratch scratch = Scratch.open()) {
            double[] slopes = scratch.zeros(n);
            double[] heights = scratch.zeros(n);
            double swing = 0;
            for (SampleBuffer lead : leads) {
                double[] x = read(scratch, lead, r - (long) half * step, step, n);
                double typical = Vectors.median(x, 0, n);
                swing += Vectors.range(x, 0, n);
                for (int i = slopeSteps; i < n - slopeSteps; i++) {
                    slopes[i] += Math.abs(x[i + slopeSteps] - x[i]) + Math.abs(x[i] - x[i - slopeSteps]);
                    heights[i] += Math.abs(x[i] - typical);
                }
            }
            double costPerStep = Vectors.max(slopes, 0, n) * COST_PER_SECOND * step / layout.rateHz();
            int nearest = layout.samples(NEAREST_KNOT_SECONDS) / step;
            int back = nearest;
            double least = Double.POSITIVE_INFINITY;
            for (int k = nearest; k <= layout.samples(FARTHEST_KNOT_SECONDS) / step; k++) {
                double cost = slopes[half - k] + COST_OF_HEIGHT * heights[half - k] + costPerStep * k;
                if (cost < least) {
                    least = cost;
                    back = k;
                }
            }
            return heights[half - back] > HIGHEST_KNOT * swing
                    ? OptionalLong.empty()
                    : OptionalLong.of(r - (long) back * step);
        }
    }
}
