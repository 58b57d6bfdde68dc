package org.isoline.formats.channel;

import org.isoline.dsp.order.Sequencer;

/** The pipeline's rule for holes, which files follow too. */
public final class Holes {

    private Holes() {}

    /** A short hole stands as missing samples; a long one has none, and the index jumps. */
    public static boolean isShort(long samples, double rateHz) {
        return samples > 0 && samples <= Sequencer.LONGEST_FILLED_HOLE_SECONDS * rateHz;
    }
}
