package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.Windowed;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;

/**
 * Zeroes the Fourier bins of each window up to the cut-off. So few bins go that it is cheapest to work out just those,
 * and subtract them. The window is joined to its mirror image, which leaves only cosines, and no jump where it wraps.
 */
record SpectralCut(double cutoffHz, double rateHz) implements Windowed.LeadEstimator {
    static final Method<Filter> METHOD = new Method<>(
            "spectral",
            "Zeroes the lowest Fourier bins of overlapping windows.",
            List.of(
                    Parameter.number("cutoffHz", LinearHighPasses.CUTOFF_HZ, 0.1, 5, "the highest bin that is zeroed"),
                    Parameter.number("windowSeconds", 10, 2, 30, "the length of a window")),
            (spec, layout) -> Windowed.removingOffset(
                    layout,
                    Windowed.Span.ofSeconds(
                            layout, spec.number("windowSeconds") / 10, spec.number("windowSeconds") / 2),
                    new SpectralCut(spec.number("cutoffHz"), layout.rateHz())));

    @Override
    public void noise(double[] window, int n, int from, int to, double[] wander) {
        try (Scratch scratch = Scratch.open()) {
            double[] cosine = scratch.array(n);
            for (int bin = 0; bin <= 2 * cutoffHz * n / rateHz; bin++) {
                fillCosine(cosine, n, Math.PI * bin / n);
                double amplitude = Vectors.dot(window, cosine, n) * (bin == 0 ? 1 : 2) / n;
                for (int i = from; i < to; i++) {
                    wander[i - from] += amplitude * cosine[i];
                }
            }
        }
    }

    /** cos(omega (i + 1/2)), by Chebyshev's recurrence. */
    private static void fillCosine(double[] cosine, int n, double omega) {
        double twice = 2 * StrictMath.cos(omega);
        double now = StrictMath.cos(omega / 2);
        double before = now;
        for (int i = 0; i < n; i++) {
            cosine[i] = now;
            now = twice * now - before;
            before = cosine[i];
        }
    }
}
