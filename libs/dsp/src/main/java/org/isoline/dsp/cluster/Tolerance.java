package org.isoline.dsp.cluster;

/**
 * How like a shape a QRS complex must be to join it.
 *
 * @param mostGain the factor by which it may be larger or smaller
 * @param ignoresSlope whether the two are compared without their slopes, which motion of the electrodes sets
 */
public record Tolerance(double leastCorrelation, double mostGain, boolean ignoresSlope) {
    public static final Tolerance USUAL = new Tolerance(0.88, 2.5, false);

    boolean admits(double correlation, double gain) {
        return correlation >= leastCorrelation && gain <= mostGain && gain >= 1 / mostGain;
    }
}
