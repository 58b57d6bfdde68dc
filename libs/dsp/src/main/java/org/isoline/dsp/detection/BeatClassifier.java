package org.isoline.dsp.detection;

import java.util.OptionalLong;
import org.isoline.dsp.Beat;
import org.isoline.dsp.TEnd;

/** Has the last word on each beat's T-end event, before that goes out. */
public interface BeatClassifier {
    /** Leaves every beat of unknown class. */
    BeatClassifier NONE = (beat, paced, nextR, seenUntil) -> beat.tEnd();

    /**
     * The beat's marks with its class. Beats come in order.
     *
     * @param nextR the R of the next beat, if that came in time
     * @param seenUntil the signal may be read up to, and without, this sample, whatever the chunking
     */
    TEnd classify(Beat beat, boolean paced, OptionalLong nextR, long seenUntil);
}
