package org.isoline.dsp.delineation;

import java.util.function.DoubleUnaryOperator;

/** How probable each candidate for a wave is, and how probable it is that the window has none. */
final class Posterior {
    private static final int REACH = 2;

    private final double[] points;
    private final int stride;
    private final float[][] outputs;
    private final double[] weights;
    private final double none;

    /** The likeliest candidate, and the probability that the true one lies near it. */
    record Peak(int candidate, double share) {}

    /** A candidate's outputs are its log odds against none, and then the shift of each mark from its point in strides. */
    Posterior(double[] points, int stride, float[][] outputs) {
        this.points = points;
        this.stride = stride;
        this.outputs = outputs;
        weights = new double[outputs.length];
        double total = 1;
        for (int i = 0; i < outputs.length; i++) {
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
        for (int i = Math.max(0, best - REACH); i <= Math.min(weights.length - 1, best + REACH); i++) {
            share += favoured[i + 1] / total;
        }
        return new Peak(best, share);
    }

    /** The point of the mark that this output shifts: its mean over the candidates around the peak. */
    double mark(Peak peak, int output) {
        double mass = 0;
        double sum = 0;
        for (int i = Math.max(0, peak.candidate - REACH);
                i <= Math.min(weights.length - 1, peak.candidate + REACH);
                i++) {
            mass += weights[i];
            sum += weights[i] * (points[i] + stride * outputs[i][output]);
        }
        return sum / mass;
    }
}
