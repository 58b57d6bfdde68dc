package org.isoline.dsp.delineation;

import java.util.function.DoubleUnaryOperator;

/** How probable each candidate for a T end is, and how probable it is that the window has none. */
final class Posterior {
    private static final int REACH = 2;

    private final double[] points;
    private final double[] weights;
    private final double none;

    /** The likeliest end, and the probability that the true one lies near it. */
    record Peak(double point, double share) {}

    Posterior(TEndSearch search, float[][] outputs) {
        points = new double[outputs.length];
        weights = new double[outputs.length];
        double total = 1;
        for (int i = 0; i < outputs.length; i++) {
            points[i] = search.point(i) + TEndSearch.STRIDE * Math.max(-1, Math.min(1, outputs[i][1]));
            weights[i] = StrictMath.exp(Math.min(50, outputs[i][0]));
            total += weights[i];
        }
        none = 1 / total;
    }

    double none() {
        return none;
    }

    /** The prior only chooses among the peaks. It does not move the chosen one, so a real change comes through. */
    Peak peak(DoubleUnaryOperator prior) {
        double[] favoured = new double[weights.length + 2];
        double total = 0;
        for (int i = 0; i < weights.length; i++) {
            favoured[i + 1] = weights[i] * prior.applyAsDouble(points[i]);
            total += favoured[i + 1];
        }
        int best = 0;
        double most = 0;
        for (int i = 0; i < weights.length; i++) {
            double near = favoured[i] + 1.5 * favoured[i + 1] + favoured[i + 2];
            best = near > most ? i : best;
            most = Math.max(most, near);
        }
        double share = 0;
        double mass = 0;
        double sum = 0;
        for (int i = Math.max(0, best - REACH); i <= Math.min(weights.length - 1, best + REACH); i++) {
            share += favoured[i + 1] / total;
            mass += weights[i];
            sum += weights[i] * points[i];
        }
        return new Peak(sum / mass, share);
    }
}
