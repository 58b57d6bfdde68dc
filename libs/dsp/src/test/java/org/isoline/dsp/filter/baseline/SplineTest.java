package org.isoline.dsp.filter.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.interpolation.SplineInterpolator;
import org.isoline.dsp.block.Scratch;
import org.junit.jupiter.api.Test;

class SplineTest {
    @Test
    void itIsTheNaturalSplineOfHipparchusAndLevelBeyondItsKnots() {
        Random random = new Random(1);
        for (int knots = 3; knots < 30; knots++) {
            double[] positions = random.doubles(knots, 10, 190).sorted().toArray();
            double[] values = random.doubles(knots, -100, 100).toArray();
            UnivariateFunction curve = new SplineInterpolator().interpolate(positions, values);
            double[] expected = new double[400];
            Arrays.setAll(
                    expected,
                    i -> curve.value(Math.max(positions[0], Math.min(positions[positions.length - 1], i / 2.0))));
            assertThat(sample(positions, values, 400)).containsExactly(expected, within(1e-6));
        }
    }

    @Test
    void oneKnotIsALevelAndTwoAreALine() {
        assertThat(sample(new double[] {1}, new double[] {7}, 4)).containsOnly(7);
        assertThat(sample(new double[] {0.5, 1.5}, new double[] {2, 4}, 5)).containsExactly(2, 2, 3, 4, 4);
    }

    private static double[] sample(double[] positions, double[] values, int n) {
        try (Scratch scratch = Scratch.open()) {
            Spline spline = new Spline(scratch, positions.length);
            for (int k = 0; k < positions.length; k++) {
                spline.addKnot(positions[k], values[k]);
            }
            double[] y = new double[n];
            spline.addTo(y, n, 0, 0.5, 1);
            return y;
        }
    }
}
