package org.isoline.dsp.cluster;

import org.isoline.dsp.block.Scratch;

/** The leads of a signal, by sample index. */
public interface SampleSource {
    int leadCount();

    /** The samples of one lead from {@code from} up to, and without, {@code to}; NaN where there are none. */
    double[] read(Scratch scratch, int lead, long from, long to);
}
