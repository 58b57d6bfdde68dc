package org.isoline.dsp.delineation;

import java.util.function.DoubleUnaryOperator;

/** The one rule for the ST level: 60 ms after the QRS end, against the PQ segment, each a mean over 20 ms. */
public final class StLevel {
    public static final double MEAN_SECONDS = 0.02;

    private static final double AFTER_QRS_END_SECONDS = 0.06;
    private static final double BEFORE_QRS_ONSET_SECONDS = 0.02;

    private StLevel() {}

    /** {@code meanAround} gives the signal's mean over {@link #MEAN_SECONDS} around a time, on the borders' clock. */
    public static double microvolts(DoubleUnaryOperator meanAround, double qrsOnsetSeconds, double qrsEndSeconds) {
        return meanAround.applyAsDouble(qrsEndSeconds + AFTER_QRS_END_SECONDS)
                - meanAround.applyAsDouble(qrsOnsetSeconds - BEFORE_QRS_ONSET_SECONDS);
    }
}
