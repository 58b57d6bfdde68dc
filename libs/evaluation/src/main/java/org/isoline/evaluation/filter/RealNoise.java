package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.analysis.interpolation.SplineInterpolator;
import org.hipparchus.analysis.polynomials.PolynomialSplineFunction;
import org.isoline.evaluation.WholeSignal;

/** One signal of a record of the MIT-BIH Noise Stress Test Database. */
final class RealNoise {
    private final WholeSignal record;

    /** {@code bw} is baseline wander, {@code ma} muscle noise and {@code em} electrode motion. Each has signals 0 and 1. */
    RealNoise(Path nstdb, String name, int signal) {
        record = WholeSignal.read(nstdb.resolve(name), Integer.toString(signal));
    }

    /** Excerpt number {@code index}, resampled and less its mean. The excerpts spread evenly over the whole record. */
    double[] excerpt(int index, int length, double rateHz) {
        float[] source = record.microvolts()[0];
        double step = record.rateHz() / rateHz;
        int needed = (int) (length * step) + 2;
        double goldenRatio = (Math.sqrt(5) - 1) / 2;
        int start = (int) (index * goldenRatio % 1 * (source.length - needed));
        PolynomialSplineFunction spline = new SplineInterpolator()
                .interpolate(
                        IntStream.range(0, needed).asDoubleStream().toArray(),
                        IntStream.range(0, needed)
                                .mapToDouble(i -> source[start + i])
                                .toArray());
        double[] noise = IntStream.range(0, length)
                .mapToDouble(i -> spline.value(i * step))
                .toArray();
        double mean = Arrays.stream(noise).average().orElseThrow();
        return Arrays.stream(noise).map(value -> value - mean).toArray();
    }
}
