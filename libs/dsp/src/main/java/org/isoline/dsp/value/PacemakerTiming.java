package org.isoline.dsp.value;

/** How a pacemaker's pulses and the heart's answer lie in time. */
public final class PacemakerTiming {
    /** Of two pulses this near, the first is the atrium's and the second the ventricle's. */
    public static final double LONGEST_AV_DELAY_SECONDS = 0.3;

    /** A complex that peaks this soon after the ventricle's pulse is the answer to it. */
    public static final double LONGEST_LATENCY_SECONDS = 0.24;

    private PacemakerTiming() {}
}
