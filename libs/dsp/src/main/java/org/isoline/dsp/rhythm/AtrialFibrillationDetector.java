package org.isoline.dsp.rhythm;

import java.util.OptionalDouble;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Sums the network's log odds beat by beat, and changes its decision when they have gone far enough the other way. */
public final class AtrialFibrillationDetector implements Stateful {
    private static final int FEWEST_BEATS = 8;

    private static final double MOST_LOG_ODDS = 4;
    private static final double RAISE_BIAS = -0.5;
    private static final double RAISE_EVIDENCE = 10;
    private static final double CLEAR_BIAS = 0.5;
    private static final double CLEAR_EVIDENCE = 12;

    private final RhythmModels models;
    private final BeatHistory history = new BeatHistory();
    private double evidence;
    private boolean fibrillating;

    public AtrialFibrillationDetector(RhythmModels models) {
        this.models = models;
    }

    BeatHistory history() {
        return history;
    }

    public boolean fibrillating() {
        return fibrillating;
    }

    /** Takes a beat of which only its interval is known. */
    public void addInterval(long rSample, double rrMs) {
        history.add(history.timing(OptionalDouble.of(rrMs), OptionalDouble.empty(), 0, 1), true, 0, 0, 0);
        judge(rSample);
    }

    /** Weighs the history, to which this beat has just been added. */
    void judge(long rSample) {
        if (history.count() < FEWEST_BEATS) {
            return;
        }
        double logOdds = models.atrialFibrillation(rSample, history.describeRhythm());
        double bounded = Math.max(-MOST_LOG_ODDS, Math.min(MOST_LOG_ODDS, logOdds));
        evidence = Math.max(0, evidence + (fibrillating ? -bounded - CLEAR_BIAS : bounded + RAISE_BIAS));
        if (evidence >= (fibrillating ? CLEAR_EVIDENCE : RAISE_EVIDENCE)) {
            fibrillating = !fibrillating;
            evidence = 0;
        }
    }

    void reset() {
        history.clear();
        fibrillating = false;
        evidence = 0;
    }

    @Override
    public void persist(State state) {
        history.persist(state);
        evidence = state.number(evidence);
        fibrillating = state.flag(fibrillating);
    }
}
