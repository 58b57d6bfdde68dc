package org.isoline.dsp;

import java.util.OptionalDouble;

/**
 * A heartbeat, reported as soon as it is sure.
 *
 * @param rSample where the dominant deflection of the QRS complex peaks
 * @param rrMs the time since the beat before; empty for the first beat, and after missing signal
 * @param quality from 0 (barely told from noise) to 1 (clean)
 * @param decidedAtSample the last sample of filtered signal that the detector had seen when it decided
 */
public record RWave(long rSample, OptionalDouble rrMs, double quality, long decidedAtSample) {}
