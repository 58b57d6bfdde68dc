package org.isoline.dsp.cluster;

/** Which of the past beats count, and how much. */
public record AveragingWindow(Kind kind, int beats) {
    public enum Kind {
        FIXED,
        SLIDING,
        EXPONENTIAL,
        /** Each sample is a plain mean until {@code beats} have reached it, and then moves by that share with each that does. */
        CAPPED,
        /** Keeps each beat with its weights, until {@link RunningMean#forgetBefore} drops it. It holds about {@code beats}. */
        TIMED
    }

    /** The factor by which each new beat lowers the weights of the earlier ones. */
    public double decay() {
        return kind == Kind.EXPONENTIAL ? (beats - 1.0) / (beats + 1.0) : 1;
    }
}
