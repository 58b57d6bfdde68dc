package org.isoline.dsp.averaging;

import org.isoline.dsp.filter.Filter;

/** A filter that makes one lead's output from its signal and its model. The output replaces the signal's channel. */
interface Recombination extends Filter {
    int SIGNAL = 0;
    int MODEL = 1;

    /** The share of the noise power that averaging has taken out of the model. It is 0 at the first sample. */
    int REMOVED_NOISE = 2;

    int CHANNELS = 3;
}
