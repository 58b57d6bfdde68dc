package org.isoline.dsp.qrs;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Tells whether a series of candidates comes at regular intervals. */
final class RrRegularity implements Stateful {
    private final int longestInterval;
    private final double tolerance;
    private long last = Long.MIN_VALUE / 2;
    private long lastInterval;

    /** The tolerance is the share by which an interval may differ from the one before. */
    RrRegularity(Layout layout, double tolerance) {
        this.longestInterval = layout.samples(1.6);
        this.tolerance = tolerance;
    }

    /** Takes the next candidate, and returns whether its interval is even. */
    boolean add(long sample) {
        long interval = sample - last;
        boolean even = interval < longestInterval && Math.abs(interval - lastInterval) < tolerance * interval;
        last = sample;
        lastInterval = interval;
        return even;
    }

    long lastInterval() {
        return lastInterval;
    }

    @Override
    public void persist(State state) {
        last = state.number(last);
        lastInterval = state.number(lastInterval);
    }
}
