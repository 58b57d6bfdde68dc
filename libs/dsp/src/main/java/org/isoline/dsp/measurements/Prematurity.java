package org.isoline.dsp.measurements;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** A supraventricular ectopic beat needs evidence in its timing: it is early, or part of a run that began so. */
final class Prematurity implements Stateful {
    // Each is a share of the interval before the ectopy began.
    private static final double EARLY = 0.93;
    private static final double STILL_FAST = 0.85;
    private static final double PLAINLY_EARLY = 0.75;

    private static final double SUDDENLY_EARLY = 0.87;

    /** How many times the usual change from beat to beat is sudden. */
    private static final double SUDDEN_STEPS = 4;

    private static final double FAST_RR_MS = 600;
    /** After so many beats, a run has become the rhythm. */
    private static final int LONGEST_RUN = 24;

    private double beforeMs;
    private int run;
    private boolean afterArtefact;

    /** Takes a conducted beat, which is {@code suspect} if the network takes it for an ectopic one. */
    boolean isEctopic(BeatTiming timing, boolean suspect) {
        double rr = timing.rrMs();
        boolean goesOn = run > 0
                && rr < STILL_FAST * beforeMs
                && (suspect || (run < LONGEST_RUN && rr < Math.min(FAST_RR_MS, PLAINLY_EARLY * beforeMs)));
        boolean begins = interruptsSteadyRhythm(timing)
                || (suspect
                        ? rr < EARLY * Math.max(timing.previousMs(), timing.usualMs())
                        : rr < PLAINLY_EARLY * Math.min(timing.previousMs(), timing.usualMs())
                                && timing.nextMs() < FAST_RR_MS);
        beforeMs =
                goesOn ? beforeMs : Math.min(Math.max(timing.previousMs(), timing.usualMs()), 1.1 * timing.usualMs());
        // The interval since what may be no beat says nothing.
        run = goesOn ? Math.min(LONGEST_RUN, run + 1) : begins && !afterArtefact ? 1 : 0;
        afterArtefact = false;
        return run > 0;
    }

    /**
     * The sinus node speeds up and slows down by degrees. So a sudden short interval with a pause after it is ectopic,
     * even where the P wave looks the same, or is too small to tell.
     */
    private static boolean interruptsSteadyRhythm(BeatTiming timing) {
        double expectedMs = Math.min(timing.previousMs(), timing.usualMs());
        return timing.rrMs() < SUDDENLY_EARLY * expectedMs
                && expectedMs - timing.rrMs() > SUDDEN_STEPS * timing.stepMs()
                && timing.nextMs() > timing.usualMs();
    }

    /** Takes a beat that is not a conducted one. */
    void interrupt(boolean artefact) {
        afterArtefact = artefact;
        run = 0;
    }

    @Override
    public void persist(State state) {
        beforeMs = state.number(beforeMs);
        run = state.number(run);
        afterArtefact = state.flag(afterArtefact);
    }
}
