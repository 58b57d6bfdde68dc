package org.isoline.dsp.delineation;

import org.isoline.dsp.TEnd;
import org.isoline.dsp.state.Stateful;

/** Finds the T wave of each beat in turn. It may remember the beats before. */
public interface TEndLocator extends Stateful {
    /** Marks as indices of the window, or the reason why there are none. */
    sealed interface Result {}

    /** A T wave. */
    record Marks(int peak, int end, TEnd.Polarity polarity) implements Result {}

    /** No T wave that can be trusted. */
    record None(TEnd.Reason reason) implements Result {}

    Result locate(BeatWindow beat, QrsBorders qrs);
}
