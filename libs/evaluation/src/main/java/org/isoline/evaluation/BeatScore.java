package org.isoline.evaluation;

/** How well detected beats match reference beats. */
public record BeatScore(long found, long missed, long invented) {
    private static final double TOLERANCE_SECONDS = 0.15;

    /** Matches two ascending lists of samples one to one, within 150 ms. */
    public static BeatScore of(long[] reference, long[] detected, double rateHz) {
        long found = 0;
        for (int r = 0, d = 0; r < reference.length && d < detected.length; ) {
            if (Math.abs(reference[r] - detected[d]) <= TOLERANCE_SECONDS * rateHz) {
                found++;
                r++;
                d++;
            } else if (reference[r] < detected[d]) {
                r++;
            } else {
                d++;
            }
        }
        return new BeatScore(found, reference.length - found, detected.length - found);
    }

    public double f1Percent() {
        return 200.0 * found / (2 * found + missed + invented);
    }
}
