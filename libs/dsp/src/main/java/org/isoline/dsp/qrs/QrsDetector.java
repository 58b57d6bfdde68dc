package org.isoline.dsp.qrs;

import org.isoline.dsp.state.Stateful;

/** Finds R waves. Its sample indices count from the first sample that it is given. */
public interface QrsDetector extends Stateful {
    /** Takes the beats, in order. */
    interface Sink {
        /**
         * Takes one beat.
         *
         * @param decidedAtSample the last sample that the decision needed, whatever the chunking
         * @param quality from 0 to 1
         */
        void beat(long rSample, long decidedAtSample, double quality);
    }

    /** The frames' log odds of a QRS complex at a sample, from the signal up to a later one. NaN where they have none. */
    interface Opinion {
        Opinion NONE = (sample, seenSample) -> Double.NaN;

        double logOdds(long sample, long seenSample);
    }

    /** Is given the frames, if there are any, before its first sample. */
    default void consult(Opinion frames) {}

    /** Hears of a pacing pulse that was erased from the samples, before it gets them. */
    default void pacingPulse(long sample) {}

    /** Takes the next {@code n} samples of each lead, at most {@link Block#MAX_LENGTH}, NaN too. It may overwrite them. */
    void process(double[][] leads, int n, Sink sink);

    /** Whether the frames may overrule it. A study's method stays as it was published. */
    default boolean yieldsToFrames() {
        return false;
    }

    /** Reports the beats that are still open when the signal ends. */
    void finish(Sink sink);

    /** No beat before this sample will be reported any more. */
    long settledSample();
}
