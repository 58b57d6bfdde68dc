package org.isoline.dsp.detection.qrs;

import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * Counts the candidates that look clean and come at even intervals. A wide complex earns next to no evidence until it has
 * a template, and gets no template without trust; but noise does not keep time for long.
 */
final class EvenRun implements Stateful {
    private static final double LEAST_QUALITY = 0.2;
    private static final double EVEN = 0.15;
    // Five candidates. With four, filtered noise passes for a heart now and then.
    private static final int ENOUGH = 3;

    private final Pace pace;
    private int length;

    EvenRun(Layout layout) {
        pace = new Pace(layout, EVEN);
    }

    /** Returns whether this candidate makes a run that is long enough to be a heart. */
    boolean add(long sample, double quality) {
        if (quality < LEAST_QUALITY) {
            return false;
        }
        length = pace.add(sample) ? Math.min(ENOUGH, length + 1) : 0;
        return length == ENOUGH;
    }

    @Override
    public void persist(State state) {
        pace.persist(state);
        length = state.number(length);
    }
}
