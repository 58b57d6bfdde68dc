package org.isoline.dsp.qrs;

import java.util.function.DoubleSupplier;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Raises the network's odds for a candidate where a rule knows better. */
final class CandidateRules implements Stateful {
    /** The odds of a clean signal around a beat that a rule has found, and not the network. */
    static final float CLEAN_BY_RULE_LOG_ODDS = 1;

    private static final float PERIODIC_LOG_ODDS = 6;
    private static final int PERIODIC_SLACK_FRAMES = 3;
    // Enough to overturn a rhythm that has settled on every second beat.
    private static final float CAPTURE_LOG_ODDS = 8;
    // Just after a clean beat, a doubtful deflection of full size is more often an ectopic beat than an artefact.
    private static final float ECTOPIC_BONUS = 1.5f;
    private static final double DOUBTFUL_LOG_ODDS = 2;
    private static final double CLEAN_LOG_ODDS = 2.5;
    private static final int CLEAN_FRAMES = 120;
    // The network takes some tall complexes of the chest leads for spikes. The frames have seen many more of those, but
    // they err more in noise, so only what they are very sure of in a clean signal counts. They cannot see what is
    // narrower than a frame.
    private static final double SURE_FRAMES_LOG_ODDS = 4;

    private final PeriodicShape periodic = new PeriodicShape();
    private final Capture capture;
    private long lastClean = Long.MIN_VALUE / 2;
    private long lastSure = Long.MIN_VALUE / 2;

    CandidateRules(Capture capture) {
        this.capture = capture;
    }

    /**
     * Takes each candidate in turn, with the network's odds of a beat and of a clean signal, and returns both.
     *
     * @param framesOdds the frames' log odds of a QRS complex, or NaN
     * @param largest the lead in which it is largest
     * @param fullSize whether it stands out in some lead, and is as large as the beats there
     */
    float[] apply(
            CandidateFeatures.Moment moment,
            float[] odds,
            DoubleSupplier framesOdds,
            CandidateFeatures largest,
            boolean fullSize) {
        long frame = moment.frame();
        float beat = odds[0];
        float clean = odds[1];
        if (clean > 0 && !largest.isNarrow()) {
            double beyondSure = framesOdds.getAsDouble() - SURE_FRAMES_LOG_ODDS;
            beat += beyondSure > 0 ? (float) beyondSure : 0;
        }
        lastSure = beat >= BeatSequenceDecoder.ACCEPT_LOG_ODDS ? frame : lastSure;
        if (capture.add(frame, largest.rangeUv())
                && frame - moment.sinceBeat() < capture.lastPulse()
                && beat >= BeatSequenceDecoder.REJECT_LOG_ODDS) {
            beat = Math.max(beat, CAPTURE_LOG_ODDS);
        }
        // Where the network is sure of other beats, it knows the signal, and has its reasons to refuse this wave.
        if (periodic.add(frame, largest) && frame - lastSure >= periodic.lastInterval() - PERIODIC_SLACK_FRAMES) {
            beat = PERIODIC_LOG_ODDS;
            clean = Math.max(clean, CLEAN_BY_RULE_LOG_ODDS);
        }
        if (fullSize && Math.abs(beat) < DOUBTFUL_LOG_ODDS && frame - lastClean <= CLEAN_FRAMES) {
            beat += ECTOPIC_BONUS;
        }
        lastClean = lastSure == frame && clean > CLEAN_LOG_ODDS ? frame : lastClean;
        return new float[] {beat, clean};
    }

    @Override
    public void persist(State state) {
        periodic.persist(state);
        lastSure = state.number(lastSure);
        lastClean = state.number(lastClean);
    }
}
