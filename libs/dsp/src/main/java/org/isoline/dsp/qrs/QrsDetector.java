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

        /** The frames' log odds of a QRS complex at a sample, from the signal up to a later one. NaN without frames. */
        default double framesOdds(long sample, long seenSample) {
            return Double.NaN;
        }

        /** A sink that hands the beats to another, and asks this one's frames. Its samples count from this one on. */
        default Sink redirected(long firstSample, Sink beats) {
            Sink frames = this;
            return new Sink() {
                @Override
                public void beat(long rSample, long decidedAtSample, double quality) {
                    beats.beat(firstSample + rSample, firstSample + decidedAtSample, quality);
                }

                @Override
                public double framesOdds(long sample, long seenSample) {
                    return frames.framesOdds(firstSample + sample, firstSample + seenSample);
                }
            };
        }
    }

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
