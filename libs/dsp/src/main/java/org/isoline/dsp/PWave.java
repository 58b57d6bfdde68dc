package org.isoline.dsp;

/**
 * The P wave before a beat.
 *
 * @param prMs from its onset to that of the QRS complex
 */
public record PWave(long onsetSample, long peakSample, long endSample, double prMs) {}
