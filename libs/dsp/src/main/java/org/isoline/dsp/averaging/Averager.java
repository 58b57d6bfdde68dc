package org.isoline.dsp.averaging;

import org.isoline.dsp.stage.Stage;

/** An averaging method with checked settings. */
public interface Averager {
    /** A fresh stage for a stretch of signal that starts at this sample. Raw counts are not {@code calibrated}. */
    Stage startAt(long firstSample, boolean calibrated);
}
