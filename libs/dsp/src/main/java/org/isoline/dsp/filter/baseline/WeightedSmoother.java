package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;

/**
 * Whittaker's smoother: the curve b that minimises the sum of w (x - b)^2 + lambda (second difference of b)^2. With a
 * constant weight w it is the zero-phase low-pass 1 / (1 + (f / fc)^4 / w); it bridges a stretch without weight with a
 * cubic.
 */
final class WeightedSmoother {
    private WeightedSmoother() {}

    /** Replaces x with b. The weights must be positive. The cut-off fc is given as a share of the rate. */
    static void smooth(double[] x, int n, double[] weights, double cutoff) {
        double omega = 2 * Math.PI * cutoff;
        double lambda = 1 / (omega * omega * omega * omega);
        try (Scratch scratch = Scratch.open()) {
            double[] diagonal = scratch.zeros(n + 2);
            double[] first = scratch.zeros(n + 2);
            double[] second = scratch.zeros(n + 2);
            double[] b = scratch.zeros(n + 2);
            System.arraycopy(weights, 0, diagonal, 0, n);
            System.arraycopy(x, 0, b, 0, n);
            for (int i = 0; i + 2 < n; i++) {
                diagonal[i] += lambda;
                diagonal[i + 1] += 4 * lambda;
                diagonal[i + 2] += lambda;
                first[i] -= 2 * lambda;
                first[i + 1] -= 2 * lambda;
                second[i] = lambda;
            }

            Vectors.multiply(b, weights, n);
            // Gaussian elimination on the five diagonals; the matrix is positive definite, so no pivoting is needed.
            for (int i = 0; i < n; i++) {
                double near = first[i] / diagonal[i];
                double far = second[i] / diagonal[i];
                diagonal[i + 1] -= near * first[i];
                first[i + 1] -= near * second[i];
                diagonal[i + 2] -= far * second[i];
                b[i + 1] -= near * b[i];
                b[i + 2] -= far * b[i];
            }
            for (int i = n - 1; i >= 0; i--) {
                b[i] = (b[i] - first[i] * b[i + 1] - second[i] * b[i + 2]) / diagonal[i];
            }
            System.arraycopy(b, 0, x, 0, n);
        }
    }
}
