package org.isoline.formats.channel;

/** What a format's channels may be, which decides how far a label is needed to take one for ECG. */
public enum Contents {
    /** An electrocardiograph's leads, whatever they are called. */
    ECG_ALONE,
    /** Signals of all kinds, each with its name, so that an unknown label is no ECG. */
    NAMED_SIGNALS,
    /** Signals that are ECG unless their label says otherwise. */
    LIKELY_ECG,
    /** Whatever columns someone saved. Where no label says ECG, the values must look like one. */
    ANY_COLUMNS
}
