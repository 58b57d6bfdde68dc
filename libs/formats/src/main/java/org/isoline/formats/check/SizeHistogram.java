package org.isoline.formats.check;

import java.util.Arrays;

/** Counts positive sizes in bins a quarter of an octave wide, so that a recording of any length takes the same memory. */
final class SizeHistogram {
    private static final int BINS_PER_OCTAVE = 4;
    private static final int SMALLEST_EXPONENT = -64;
    private static final int BINS = -2 * SMALLEST_EXPONENT * BINS_PER_OCTAVE;

    private final long[] counts = new long[BINS];
    private long total;

    void add(double size) {
        if (size > 0) {
            counts[bin(size)]++;
            total++;
        }
    }

    private static int bin(double size) {
        int exponent = Math.getExponent(size);
        int within = (int) ((Math.scalb(size, -exponent) - 1) * BINS_PER_OCTAVE);
        return Math.max(0, Math.min(BINS - 1, (exponent - SMALLEST_EXPONENT) * BINS_PER_OCTAVE + within));
    }

    /** The lower edge of the bin that this share of the sizes reaches; 0 if there are none. */
    double quantile(double share) {
        long seen = 0;
        for (int bin = 0; bin < BINS && total > 0; bin++) {
            seen += counts[bin];
            if (seen >= share * total) {
                return Math.scalb(
                        1 + (double) (bin % BINS_PER_OCTAVE) / BINS_PER_OCTAVE,
                        bin / BINS_PER_OCTAVE + SMALLEST_EXPONENT);
            }
        }
        return 0;
    }

    long countAbove(double size) {
        return Arrays.stream(counts, bin(size) + 1, BINS).sum();
    }
}
