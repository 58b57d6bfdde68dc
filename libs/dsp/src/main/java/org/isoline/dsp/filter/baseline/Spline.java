package org.isoline.dsp.filter.baseline;

import org.hipparchus.analysis.interpolation.LinearInterpolator;
import org.hipparchus.analysis.interpolation.SplineInterpolator;
import org.hipparchus.analysis.polynomials.PolynomialFunction;

/** A natural cubic spline that stays level beyond its outer knots. Through two knots it is a line. */
final class Spline {
    private final double[] positions;
    private final PolynomialFunction[] pieces;

    /** The positions must rise, and there must be at least one. */
    Spline(double[] positions, double[] values) {
        this.positions = positions;
        this.pieces = switch (positions.length) {
            case 1 -> new PolynomialFunction[] {new PolynomialFunction(values[0])};
            case 2 -> new LinearInterpolator().interpolate(positions, values).getPolynomials();
            default -> new SplineInterpolator().interpolate(positions, values).getPolynomials();
        };
    }

    /** The values at {@code count} positions, from {@code first} on and {@code step} apart. */
    double[] sample(double first, double step, int count) {
        double[] values = new double[count];
        int piece = 0;
        for (int i = 0; i < count; i++) {
            double at = Math.max(positions[0], Math.min(positions[positions.length - 1], first + i * step));
            while (piece + 1 < pieces.length && at >= positions[piece + 1]) {
                piece++;
            }
            values[i] = pieces[piece].value(at - positions[piece]);
        }
        return values;
    }
}
