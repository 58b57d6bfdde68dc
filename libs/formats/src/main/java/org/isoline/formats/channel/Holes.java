package org.isoline.formats.channel;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.isoline.dsp.order.Sequencer;

/** The pipeline's rule for holes, which files follow too. */
public final class Holes {

    /** Long enough for the stages to start afresh, so that no interval is measured across it. */
    public static final double UNKNOWN_SECONDS = Sequencer.LONGEST_FILLED_HOLE_SECONDS + 1;

    private Holes() {}

    /** The hole between two parts of a recording. {@code statedSeconds} is what their dates give, or NaN. */
    public static double secondsBetweenParts(Path file, double statedSeconds, Consumer<String> warnings) {
        if (statedSeconds > 0) {
            return statedSeconds;
        }
        warnings.accept(file + ": has several blocks, and does not say how long it paused between them; they are read "
                + Math.round(UNKNOWN_SECONDS) + " s apart, so times after the first block are not the true ones");
        return UNKNOWN_SECONDS;
    }

    /** A short hole stands as missing samples; a long one has none, and the index jumps. */
    public static boolean isShort(long samples, double rateHz) {
        return samples > 0 && samples <= Sequencer.LONGEST_FILLED_HOLE_SECONDS * rateHz;
    }
}
