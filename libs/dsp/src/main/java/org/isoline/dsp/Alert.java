package org.isoline.dsp;

import java.util.OptionalDouble;

/**
 * An alert is raised, or cleared. Each one that is raised is cleared once, at the latest when its recording ends.
 *
 * @param atSample how far the recording had got
 * @param value the heart rate in bpm or the QTc in ms that decided it, for the kinds that have one
 */
public record Alert(Kind kind, boolean raised, long atSample, OptionalDouble value) {

    /** What an alert is about. Later releases add kinds. Stored by name. */
    public enum Kind {
        ASYSTOLE,
        BRADYCARDIA,
        TACHYCARDIA,
        LONG_QTC,
        UNREADABLE,
        /** The device sends nothing. That needs a clock, so only the detection service raises it. */
        SILENT
    }
}
