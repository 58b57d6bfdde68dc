package org.isoline.dsp.block;

import org.isoline.dsp.state.Stateful;

/** A causal system on one signal. It starts at rest, as if it had only ever seen zeros. */
public interface Block extends Stateful {
    /** The most samples that one call takes, so that work arrays have a fixed size and stay in the cache. */
    int MAX_LENGTH = 512;

    /** Replaces the first {@code n} values of {@code x}, the next input samples, with the next output samples. */
    void process(double[] x, int n);
}
