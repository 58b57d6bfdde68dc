package org.isoline.dsp.filter.emg;

import java.util.Arrays;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Changes the noise levels that a {@link WaveletWiener} works with, and how much of the noise it removes. */
interface Adaptation extends Stateful {
    /** Takes the noise levels as they are measured, and removes all the noise that is found. */
    Adaptation NONE = new Adaptation() {
        @Override
        public void limit(double[][] sigmas, int n) {}

        @Override
        public void strength(double[][] details, double[][] sigmas, int n, double[][] strengths) {
            for (double[] strength : strengths) {
                Arrays.fill(strength, 0, n, 1);
            }
        }

        @Override
        public void persist(State state) {}
    };

    /** Corrects the measured noise levels in place. It keeps no state, and so serves both transforms. */
    void limit(double[][] sigmas, int n);

    /** Fills {@code strengths} with the share of the noise, from 0 to 1, that is to be removed from each detail. */
    void strength(double[][] details, double[][] sigmas, int n, double[][] strengths);
}
