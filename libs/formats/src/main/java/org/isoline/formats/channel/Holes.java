package org.isoline.formats.channel;

/** The pipeline's rule for holes, which files follow too. */
public final class Holes {
    private static final double LONGEST_FILLED_SECONDS = 10;

    private Holes() {}

    /** A short hole stands as missing samples; a long one has none, and the index jumps. */
    public static boolean isShort(long samples, double rateHz) {
        return samples > 0 && samples <= LONGEST_FILLED_SECONDS * rateHz;
    }
}
