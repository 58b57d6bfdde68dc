package org.isoline.dsp.averaging;

import java.util.Arrays;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** For each lead, the median of a figure over the last 15 beats. */
final class RecentMedian implements Stateful {
    private static final int BEATS = 15;

    private final double[][] recent;

    RecentMedian(int leadCount) {
        recent = new double[leadCount][BEATS];
        for (double[] lead : recent) {
            Arrays.fill(lead, Double.NaN);
        }
    }

    /** Takes the latest beat's figure, which may be NaN, and returns the median with it. */
    double add(int lead, double latest) {
        System.arraycopy(recent[lead], 1, recent[lead], 0, BEATS - 1);
        recent[lead][BEATS - 1] = latest;
        try (Scratch scratch = Scratch.open()) {
            return Vectors.medianOfFinite(scratch.copyOf(recent[lead], BEATS), BEATS);
        }
    }

    @Override
    public void persist(State state) {
        state.values(recent);
    }
}
