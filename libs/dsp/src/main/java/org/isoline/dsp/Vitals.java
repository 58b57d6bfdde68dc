package org.isoline.dsp;

import java.util.OptionalDouble;

/**
 * The patient's figures, once for each second of signal. One that the recent beats do not support is empty.
 *
 * @param sample the end of that second; the figures come from the beats before it
 * @param qtcMs QT corrected by Fridericia's formula
 * @param quality of the recent beats, from 0 (barely told from noise) to 1 (clean)
 */
public record Vitals(
        long sample, OptionalDouble heartRateBpm, OptionalDouble qtMs, OptionalDouble qtcMs, OptionalDouble quality) {}
