package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Spectrum;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.Windowed;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.value.Layout;

/** Empirical mode decomposition: takes the fastest oscillation out of a window, again and again, until wander is left. */
final class EmpiricalModes implements Windowed.LeadEstimator {
    static final Method<Filter> METHOD = new Method<>(
            "emd",
            "Empirical mode decomposition in a sliding window; the slow modes are the wander.",
            List.of(
                    Parameter.number("windowSeconds", 10, 4, 30, "the length of a window"),
                    Parameter.number("change", 0.3, 0.01, 1, "sifting stops under this normalised squared change"),
                    Parameter.number("ratio", 10, 1, 1000, "wander has this much more below 1 Hz than above 2 Hz")),
            (spec, layout) -> {
                double seconds = spec.number("windowSeconds");
                Windowed.Span span = Windowed.Span.ofSeconds(layout, seconds / 5, seconds / 2);
                return Windowed.removingOffset(layout, span, new EmpiricalModes(spec, layout, 2 * span.reach()));
            });

    private static final int MOST_MODES = 16;
    private static final int MOST_SIFTS = 10;
    private static final double SLOW_HZ = 1;
    private static final double FAST_HZ = 2;

    private final double change;
    private final double ratio;
    private final double rateHz;
    private final Spectrum spectrum;

    private EmpiricalModes(MethodSpec spec, Layout layout, int length) {
        change = spec.number("change");
        ratio = spec.number("ratio");
        rateHz = layout.rateHz();
        spectrum = new Spectrum(length);
    }

    @Override
    public void noise(double[] window, int n, int from, int to, double[] wander) {
        try (Scratch scratch = Scratch.open()) {
            double[] rest = scratch.copyOf(window, n);
            double[] mode = scratch.array(n);
            for (int modes = 0; modes < MOST_MODES && sift(rest, n, mode) && !isSlow(mode, n); modes++) {
                Vectors.addScaled(rest, mode, -1, n);
            }
            // The middle of two envelopes is no mean, so tall R waves give the modes an offset, which is wander too.
            double offset = (Vectors.sum(window, n) - Vectors.sum(rest, n)) / n;
            for (int i = from; i < to; i++) {
                wander[i - from] = rest[i] + offset;
            }
        }
    }

    /** Finds the fastest mode, and returns false if the signal no longer oscillates. */
    private boolean sift(double[] x, int n, double[] mode) {
        System.arraycopy(x, 0, mode, 0, n);
        for (int sifts = 0; sifts < MOST_SIFTS; sifts++) {
            try (Scratch scratch = Scratch.open()) {
                double[] middle = scratch.zeros(n);
                if (!addHalfEnvelope(mode, n, 1, middle) || !addHalfEnvelope(mode, n, -1, middle)) {
                    return sifts > 0;
                }
                boolean settled = Vectors.dot(middle, middle, n) < change * Vectors.dot(mode, mode, n);
                Vectors.addScaled(mode, middle, -1, n);
                if (settled) {
                    break;
                }
            }
        }
        return true;
    }

    /** Returns false if there are fewer than two extrema of this sign. */
    private static boolean addHalfEnvelope(double[] x, int n, int sign, double[] sum) {
        try (Scratch scratch = Scratch.open()) {
            Spline envelope = new Spline(scratch, n / 2 + 3);
            int extrema = 0;
            int last = 0;
            for (int i = 1; i < n - 1; i++) {
                if (sign * x[i] > sign * x[i - 1] && sign * x[i] >= sign * x[i + 1]) {
                    // The outer extrema are mirrored at the window's edges, or the spline would run wild there.
                    if (extrema++ == 0) {
                        envelope.addKnot(-i, x[i]);
                    }
                    envelope.addKnot(i, x[i]);
                    last = i;
                }
            }
            if (extrema < 2) {
                return false;
            }
            envelope.addKnot(2.0 * (n - 1) - last, x[last]);
            envelope.addTo(sum, n, 0, 1, 0.5);
            return true;
        }
    }

    private boolean isSlow(double[] mode, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] lines = scratch.array(spectrum.lines());
            spectrum.magnitudes(mode, n, lines);
            double linesPerHz = spectrum.lines() / (rateHz / 2);
            return Vectors.max(lines, 0, (int) Math.ceil(SLOW_HZ * linesPerHz))
                    > ratio * Vectors.max(lines, (int) (FAST_HZ * linesPerHz) + 1, spectrum.lines());
        }
    }
}
