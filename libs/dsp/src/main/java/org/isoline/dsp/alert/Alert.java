package org.isoline.dsp.alert;

import java.util.OptionalDouble;

/**
 * An alert is raised, or cleared.
 *
 * @param atSample how far the recording had got
 * @param value the heart rate in bpm or the QTc in ms that decided it, for the kinds that have one
 */
public record Alert(Kind kind, boolean raised, long atSample, OptionalDouble value) {
    /** What an alert is about. Stored by name. */
    public enum Kind {
        ASYSTOLE,
        BRADYCARDIA,
        TACHYCARDIA,
        LONG_QTC,
        UNREADABLE,
        /** Needs a clock, so the host raises it, and no stage does. */
        SILENT
    }

    public static Alert cleared(Kind kind, long atSample) {
        return new Alert(kind, false, atSample, OptionalDouble.empty());
    }
}
