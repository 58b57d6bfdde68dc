package org.isoline.dsp;

import java.util.OptionalDouble;

/**
 * The current average of the beats of one shape.
 *
 * @param shape tells the shapes apart; the numbers start again after a long hole
 * @param atSample how far the recording had got; of two templates of a shape, the later one is current
 * @param beatCount the beats of this shape so far
 * @param rIndex where the R lies in {@code microvolts}
 * @param microvolts one array for each lead
 * @param noiseUv an estimate of the noise that is left, as the root mean square over all leads
 * @param qrsOnsetMs the QRS onset from the R, so negative
 * @param tEndMs the T end from the R
 */
@SuppressWarnings("ArrayRecordComponent")
public record Template(
        int shape,
        long atSample,
        long beatCount,
        int rIndex,
        float[][] microvolts,
        OptionalDouble noiseUv,
        OptionalDouble qrsOnsetMs,
        OptionalDouble tEndMs) {

    public OptionalDouble qtMs() {
        return qrsOnsetMs.isPresent() && tEndMs.isPresent()
                ? OptionalDouble.of(tEndMs.getAsDouble() - qrsOnsetMs.getAsDouble())
                : OptionalDouble.empty();
    }
}
