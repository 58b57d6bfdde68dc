package org.isoline.dsp.averaging;

/** Which of the past beats count, and how much. */
record Window(Kind kind, int beats) {
    enum Kind {
        FIXED,
        SLIDING,
        EXPONENTIAL
    }

    /** The factor by which each new beat lowers the weights of the earlier ones. */
    double decay() {
        return kind == Kind.EXPONENTIAL ? (beats - 1.0) / (beats + 1.0) : 1;
    }
}
