package org.isoline.dsp.averaging;

import org.isoline.dsp.filter.Filter;

/** A filter that makes one lead's output from its signal and its model. The output replaces the signal's channel. */
interface Recombination extends Filter {
    int SIGNAL = 0;
    int MODEL = 1;

    /** The share of the noise power that averaging has taken out of the model. It is 0 at the first sample. */
    int REMOVED_NOISE = 2;

    int CHANNELS = 3;

    /**
     * From 0 to 1: how far the residue shows the noise. It does so between the beats, and not in a QRS complex. This channel
     * and the next are there only if the averaging follows the noise.
     */
    int BETWEEN = 3;

    /** What ST and T count for in {@link #BETWEEN}, since their residue may be a change. */
    double ST_T_SHARE = 0.02;

    /** From 0 to 1: how far the residue holds atrial waves that the model lacks. */
    int ATRIAL = 4;

    int FOLLOWING_CHANNELS = 5;
}
