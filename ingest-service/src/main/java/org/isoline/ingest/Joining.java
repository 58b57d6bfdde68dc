package org.isoline.ingest;

/** How a message that has a time and no index is joined to the one before it. */
enum Joining {
    /** An Observation may overlap the one before. */
    OBSERVATION,
    /** A monitor sends each sample once, so an early message goes on from the one before, and a hole is a lost message. */
    MONITOR,
    /** It starts a recording, whatever came before. */
    NEW_RECORDING;

    private static final double OBSERVATION_JITTER_SECONDS = 0.1;
    private static final double MONITOR_JITTER_SECONDS = 0.5;
    private static final double ROUNDING_SECONDS = 0.999;

    /**
     * Whether it follows without a hole.
     *
     * @param lag the seconds from the end of the one before to its own start
     * @param duration of the one before
     * @param wholeSeconds both times are rounded to the second
     */
    boolean isSeamless(double lag, double duration, boolean wholeSeconds) {
        double jitter = this == MONITOR ? MONITOR_JITTER_SECONDS : OBSERVATION_JITTER_SECONDS;
        return (this == MONITOR ? lag : Math.abs(lag))
                < (wholeSeconds ? ROUNDING_SECONDS : Math.min(jitter, duration / 2));
    }
}
