package org.isoline.dsp.delineation;

import java.util.function.DoubleUnaryOperator;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Where the T waves of the last beats ended, and so where the next of the same kind is expected to. */
final class QtMemory implements Stateful {
    private static final int BEATS = 8;
    // The lengths below are in points of 10 ms.
    private static final double SAME_QRS_WIDTH = 3;
    private static final double PRIOR_WIDTH = 4;
    private static final double PRIOR_STRENGTH = 3;

    // Oldest first. The ends count from the R, and are corrected for the rate.
    private final double[] ends = new double[BEATS];
    private final double[] widths = new double[BEATS];
    private int known;

    /** By how much each point is favoured. Only beats whose QRS was about as wide count, and no point is ruled out. */
    DoubleUnaryOperator prior(TEndSearch search) {
        double[] alike = new double[BEATS];
        int count = 0;
        for (int i = BEATS - known; i < BEATS; i++) {
            if (Math.abs(widths[i] - search.qrsWidth()) <= SAME_QRS_WIDTH) {
                alike[count++] = ends[i];
            }
        }
        if (count < 2) {
            return point -> 1;
        }
        double expected = TEndSearch.R + Vectors.median(alike, 0, count) * rateFactor(search);
        return point -> {
            double miss = (point - expected) / PRIOR_WIDTH;
            return 1 + PRIOR_STRENGTH / (1 + miss * miss * miss * miss);
        };
    }

    void add(TEndSearch search, double point) {
        Vectors.shiftIn(ends, new double[] {(point - TEndSearch.R) / rateFactor(search)}, 1);
        Vectors.shiftIn(widths, new double[] {search.qrsWidth()}, 1);
        known = Math.min(BEATS, known + 1);
    }

    private static double rateFactor(TEndSearch search) {
        return StrictMath.cbrt(search.cycleSeconds());
    }

    @Override
    public void persist(State state) {
        state.values(ends);
        state.values(widths);
        known = state.number(known);
    }
}
