package org.isoline.dsp.delineation;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * The signal around one beat. It may hold NaN, and is cut short at the edges of the recording.
 *
 * @param length the samples of each lead that count
 * @param r the index of the R in {@code leads}
 * @param rrMs the interval before the beat
 * @param nextR the index of the next R, if that is known; it may lie beyond the window
 */
@SuppressWarnings("ArrayRecordComponent")
public record BeatWindow(double[][] leads, int length, int r, OptionalDouble rrMs, OptionalInt nextR) {
    /** A window that fills its arrays. */
    public BeatWindow(double[][] leads, int r, OptionalDouble rrMs, OptionalInt nextR) {
        this(leads, leads[0].length, r, rrMs, nextR);
    }
}
