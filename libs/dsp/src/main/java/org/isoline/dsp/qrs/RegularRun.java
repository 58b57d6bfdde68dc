package org.isoline.dsp.qrs;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Counts the candidates that look clean and come at even intervals. A wide complex earns next to no evidence until it has
 * a template, and gets no template until the rhythm is confirmed; but noise does not stay regular for long.
 */
final class RegularRun implements Stateful {
    private static final double LEAST_QUALITY = 0.2;
    private static final double RR_TOLERANCE = 0.15;
    // Five candidates. With four, filtered noise passes for a heart now and then.
    private static final int MIN_INTERVALS = 3;

    private final RrRegularity regularity;
    private int length;

    RegularRun(Layout layout) {
        regularity = new RrRegularity(layout, RR_TOLERANCE);
    }

    /** Returns whether this candidate makes a run that is long enough to be a heart. */
    boolean add(long sample, double quality) {
        if (quality < LEAST_QUALITY) {
            return false;
        }
        length = regularity.add(sample) ? Math.min(MIN_INTERVALS, length + 1) : 0;
        return length == MIN_INTERVALS;
    }

    @Override
    public void persist(State state) {
        regularity.persist(state);
        length = state.number(length);
    }
}
