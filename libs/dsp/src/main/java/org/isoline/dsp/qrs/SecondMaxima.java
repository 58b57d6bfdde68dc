package org.isoline.dsp.qrs;

import java.util.Arrays;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** The median of a signal's largest magnitudes in each of the last seconds. The study took it over the whole record. */
final class SecondMaxima implements Stateful {
    private static final int SECONDS = 10;

    private final int second;
    private final double[] maxima = new double[SECONDS];
    private int known;
    private double largest;
    private double median;

    SecondMaxima(Layout layout) {
        second = layout.samples(1);
    }

    /** Sets the value that holds until the first seconds have gone by. */
    void learn(double[] start) {
        median = Arrays.stream(start).map(Math::abs).max().orElse(0);
    }

    double median() {
        return median;
    }

    void add(long at, double value) {
        largest = Math.max(largest, Math.abs(value));
        if ((at + 1) % second == 0) {
            Vectors.shiftIn(maxima, new double[] {largest}, 1);
            known = Math.min(SECONDS, known + 1);
            largest = 0;
            median = known > OneLeadDetector.LEARNING_SECONDS
                    ? Vectors.median(maxima, SECONDS - known, SECONDS)
                    : median;
        }
    }

    @Override
    public void persist(State state) {
        state.values(maxima);
        known = state.number(known);
        largest = state.number(largest);
        median = state.number(median);
    }
}
