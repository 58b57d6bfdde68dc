package org.isoline.formats.channel;

import java.util.Optional;

/** Gives each row of a table its sample index, from the steps of its time column. */
public final class SampleClock {
    /** The share by which two sound clocks may differ. */
    private static final double CLOCK_TOLERANCE = 0.002;

    private final SampleClockFit fit;
    private long sample;
    private long sampleAtLastTime;
    private long firstTimedSample = -1;
    private double elapsed;

    /** The first row gets the index {@code first}. */
    public SampleClock(SampleClockFit fit, long first) {
        this.fit = fit;
        this.sample = first - 1;
    }

    /** The index of a row without a time. */
    public long next() {
        return ++sample;
    }

    /** Whether a step goes back further than jitter explains. */
    public boolean goesBack(double step) {
        return step < -fit.longestStep();
    }

    /** The index of a row whose time is {@code step} after the last one; NaN for the first. It stops at the largest length. */
    public long next(double step) {
        sample++;
        if (Double.isNaN(step)) {
            firstTimedSample = sample;
        } else if (step == 0) {
            // Times with a fixed count of digits grow coarse, so the next step is counted from where this time began.
            return sample;
        } else {
            elapsed += step;
            double stated = sampleAtLastTime + Math.rint(step / fit.period());
            int rounding = sample - sampleAtLastTime > 1 ? 1 : 0;
            if (step > fit.longestStep() && stated > sample + rounding) {
                sample = (long) Math.min(stated, (double) Samples.MAX_LENGTH);
            }
        }
        sampleAtLastTime = sample;
        return sample;
    }

    /** A warning, if in the end the times and the rows disagree by more than jitter and rounding explain. */
    public Optional<String> disagreement() {
        long counted = sampleAtLastTime - firstTimedSample;
        long timed = Math.round(elapsed / fit.period());
        return firstTimedSample >= 0
                        && Math.abs((double) timed - counted)
                                > 2 * fit.longestStep() / fit.period() + CLOCK_TOLERANCE * counted
                ? Optional.of("its times span " + timed + " samples, but its rows and gaps " + counted
                        + "; rows are lost or repeated, or the rate changes, so check the time column")
                : Optional.empty();
    }
}
