package org.isoline.cli.route;

import org.isoline.streaming.wire.Recording;

/** A part of a recording, in seconds from its start. {@code toSeconds} is left out, and may be infinite. */
public record Interval(double fromSeconds, double toSeconds) {
    /** Keeps 0.1 s at 360 Hz on sample 36, though their product is a hair more. */
    private static final double ROUNDING_SAMPLES = 1e-6;

    public long firstSample(Recording recording) {
        return firstAtOrAfter(fromSeconds, recording);
    }

    long endSample(Recording recording) {
        return firstAtOrAfter(toSeconds, recording);
    }

    private static long firstAtOrAfter(double seconds, Recording recording) {
        return (long) Math.ceil(seconds * recording.rateHz() - ROUNDING_SAMPLES);
    }
}
