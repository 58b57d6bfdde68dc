package org.isoline.dsp.network;

import org.isoline.dsp.block.Vectors;

/** Log odds as probabilities. */
public final class Softmax {
    private Softmax() {}

    public static double[] of(float[] logOdds) {
        double highest = Double.NEGATIVE_INFINITY;
        for (float value : logOdds) {
            highest = Math.max(highest, value);
        }
        double[] probabilities = new double[logOdds.length];
        for (int i = 0; i < logOdds.length; i++) {
            probabilities[i] = StrictMath.exp(logOdds[i] - highest);
        }
        Vectors.scale(probabilities, 1 / Vectors.sum(probabilities, logOdds.length), logOdds.length);
        return probabilities;
    }
}
