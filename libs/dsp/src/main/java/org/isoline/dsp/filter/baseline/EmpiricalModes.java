package org.isoline.dsp.filter.baseline;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.isoline.dsp.block.Spectrum;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.MethodSpec;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.Windowed;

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
    public double[] noise(double[] window, int from, int to) {
        double[] rest = window.clone();
        for (int modes = 0; modes < MOST_MODES; modes++) {
            Optional<double[]> mode = sift(rest).filter(found -> !isSlow(found));
            if (mode.isEmpty()) {
                break;
            }
            Vectors.addScaled(rest, mode.get(), -1, rest.length);
        }
        // The middle of two envelopes is not a mean, so tall R waves leave the modes with an offset, which is wander
        // too.
        double offset = (Vectors.sum(window) - Vectors.sum(rest)) / window.length;
        return Arrays.stream(rest, from, to).map(value -> value + offset).toArray();
    }

    /** The fastest mode, unless the signal no longer oscillates. */
    private Optional<double[]> sift(double[] x) {
        int n = x.length;
        double[] mode = x.clone();
        for (int sifts = 0; sifts < MOST_SIFTS; sifts++) {
            int[] peaks = extrema(mode, 1);
            int[] troughs = extrema(mode, -1);
            if (peaks.length < 2 || troughs.length < 2) {
                return sifts == 0 ? Optional.empty() : Optional.of(mode);
            }
            double[] middle = envelope(mode, peaks);
            Vectors.addScaled(middle, envelope(mode, troughs), 1, n);
            Vectors.scale(middle, 0.5, n);
            boolean settled = Vectors.dot(middle, middle, n) < change * Vectors.dot(mode, mode, n);
            Vectors.addScaled(mode, middle, -1, n);
            if (settled) {
                break;
            }
        }
        return Optional.of(mode);
    }

    private static int[] extrema(double[] x, int sign) {
        return IntStream.range(1, x.length - 1)
                .filter(i -> sign * x[i] > sign * x[i - 1] && sign * x[i] >= sign * x[i + 1])
                .toArray();
    }

    /** The outer extrema are mirrored at the window's edges, or the spline would run wild there. */
    private static double[] envelope(double[] x, int[] extrema) {
        int count = extrema.length;
        double[] positions = new double[count + 2];
        double[] values = new double[count + 2];
        for (int k = 0; k < positions.length; k++) {
            int at = extrema[Math.max(0, Math.min(count - 1, k - 1))];
            positions[k] = k == 0 ? -at : k > count ? 2 * (x.length - 1) - at : at;
            values[k] = x[at];
        }
        return new Spline(positions, values).sample(0, 1, x.length);
    }

    private boolean isSlow(double[] mode) {
        double[] lines = spectrum.magnitudes(mode);
        double linesPerHz = lines.length / (rateHz / 2);
        double slow = Arrays.stream(lines, 0, (int) Math.ceil(SLOW_HZ * linesPerHz))
                .max()
                .orElseThrow();
        double fast = Arrays.stream(lines, (int) (FAST_HZ * linesPerHz) + 1, lines.length)
                .max()
                .orElseThrow();
        return slow > ratio * fast;
    }
}
