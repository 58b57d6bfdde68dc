package org.isoline.dsp.cluster;

/** Which of the past beats count, and how much. */
public record AveragingWindow(Kind kind, int beats) {
    public enum Kind {
        FIXED,
        SLIDING,
        EXPONENTIAL
    }

    /** The factor by which each new beat lowers the weights of the earlier ones. */
    public double decay() {
        return kind == Kind.EXPONENTIAL ? (beats - 1.0) / (beats + 1.0) : 1;
    }
}
