package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.block.Scratch;

/**
 * A natural cubic spline that stays level beyond its outer knots. Through two knots it is a line. It lives in work arrays,
 * since some methods draw dozens for each window.
 */
final class Spline {
    private final double[] positions;
    private final double[] values;
    private int knots;

    /** A spline without knots, with room for this many. It lasts until the scratch is closed. */
    Spline(Scratch scratch, int mostKnots) {
        positions = scratch.array(mostKnots);
        values = scratch.array(mostKnots);
    }

    /** The positions must rise. */
    void addKnot(double position, double value) {
        positions[knots] = position;
        values[knots++] = value;
    }

    /** Adds a multiple of the curve, at {@code n} positions from {@code first} on and {@code step} apart. It needs a knot. */
    void addTo(double[] y, int n, double first, double step, double factor) {
        try (Scratch scratch = Scratch.open()) {
            double[] bends = bends(scratch);
            int i = 0;
            for (; i < n && first + i * step < positions[0]; i++) {
                y[i] += factor * values[0];
            }
            for (int k = 0; k + 1 < knots && i < n; k++) {
                double width = positions[k + 1] - positions[k];
                double slope = (values[k + 1] - values[k]) / width - width * (bends[k + 1] + 2 * bends[k]) / 3;
                double twist = (bends[k + 1] - bends[k]) / (3 * width);
                for (; i < n && first + i * step < positions[k + 1]; i++) {
                    double t = first + i * step - positions[k];
                    y[i] += factor * (values[k] + t * (slope + t * (bends[k] + t * twist)));
                }
            }
            for (; i < n; i++) {
                y[i] += factor * values[knots - 1];
            }
        }
    }

    /** Half the second derivative at each knot, from the tridiagonal system that makes the slopes meet. */
    private double[] bends(Scratch scratch) {
        double[] bends = scratch.zeros(knots);
        double[] upper = scratch.zeros(knots);
        for (int k = 1; k + 1 < knots; k++) {
            double left = positions[k] - positions[k - 1];
            double right = positions[k + 1] - positions[k];
            double kink = (values[k + 1] - values[k]) / right - (values[k] - values[k - 1]) / left;
            double pivot = 2 * (left + right) - left * upper[k - 1];
            upper[k] = right / pivot;
            bends[k] = (3 * kink - left * bends[k - 1]) / pivot;
        }
        for (int k = knots - 2; k > 0; k--) {
            bends[k] -= upper[k] * bends[k + 1];
        }
        return bends;
    }
}
