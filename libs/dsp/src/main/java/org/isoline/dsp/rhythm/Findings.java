package org.isoline.dsp.rhythm;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/**
 * What the rhythm step knows from one sample on. It runs ahead of the vitals, which take these in their turn.
 *
 * @param ventricularOdds at a beat: the log odds that it is a ventricular one
 * @param stUv for each lead; NaN where it is unknown
 */
@SuppressWarnings("ArrayRecordComponent")
record Findings(
        long sample,
        WindowClassifier.Verdict verdict,
        boolean ventricularFibrillation,
        boolean atrialFibrillation,
        double ventricularOdds,
        double[] stUv) {

    static Findings none(int leadCount) {
        double[] unknown = new double[leadCount];
        Arrays.fill(unknown, Double.NaN);
        return new Findings(0, new WindowClassifier.Verdict(0, 0, 0, 0), false, false, 0, unknown);
    }

    Findings through(State state) {
        state.version(1);
        double[] levels = stUv.clone();
        state.values(levels);
        return new Findings(
                state.number(sample),
                WindowClassifier.Verdict.persist(state, verdict),
                state.flag(ventricularFibrillation),
                state.flag(atrialFibrillation),
                state.number(ventricularOdds),
                levels);
    }
}
