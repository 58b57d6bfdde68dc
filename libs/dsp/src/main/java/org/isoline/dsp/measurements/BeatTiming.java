package org.isoline.dsp.measurements;

/**
 * What all leads share of one beat. Intervals that are unknown are taken as the usual one.
 *
 * @param usualMs the median of the recent intervals
 * @param stepMs the change from one recent interval to the next, which a quarter exceed; NaN while they are few
 * @param widthMs of the QRS complex
 */
record BeatTiming(
        double rrMs, double previousMs, double nextMs, double usualMs, double stepMs, double widthMs, double quality) {
    /** Negative for a beat that is early. */
    double prematurity() {
        return Math.max(-0.5, Math.min(0.2, 2 * rrMs / (previousMs + usualMs) - 1));
    }
}
