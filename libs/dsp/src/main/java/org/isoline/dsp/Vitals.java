package org.isoline.dsp;

import java.util.List;
import java.util.OptionalDouble;

/**
 * The patient's figures, once for each second of signal. One that the recent beats do not support is empty.
 *
 * @param sample the end of that second; the figures come from the beats before it
 * @param qtcMs QT corrected by Fridericia's formula
 * @param quality of the recent beats, from 0 (barely told from noise) to 1 (clean)
 * @param ventricularPerMinute the ventricular beats of the last minute, or of as much of it as there is
 * @param stUv each lead's ST level, 60 ms after the QRS end and against the PQ segment
 */
public record Vitals(
        long sample,
        OptionalDouble heartRateBpm,
        OptionalDouble qtMs,
        OptionalDouble qtcMs,
        OptionalDouble quality,
        Rhythm rhythm,
        OptionalDouble ventricularPerMinute,
        List<OptionalDouble> stUv) {
    public Vitals {
        stUv = List.copyOf(stUv);
    }
}
