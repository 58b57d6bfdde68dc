package org.isoline.dsp.rhythm;

import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The median of the last few values of a series; NaN while there are too few. */
final class RecentMedian implements Stateful {
    private final double[] values;
    private final int fewest;
    private int count;
    private double median = Double.NaN;

    RecentMedian(int most, int fewest) {
        this.values = new double[most];
        this.fewest = fewest;
    }

    void add(double value) {
        System.arraycopy(values, 0, values, 1, values.length - 1);
        values[0] = value;
        keepLatest(Math.min(values.length, count + 1));
    }

    double median() {
        return median;
    }

    int count() {
        return count;
    }

    /** The value that was added this many values ago. */
    double get(int age) {
        return values[age];
    }

    void keepLatest(int kept) {
        count = kept;
        median = count < fewest ? Double.NaN : Vectors.median(values, 0, count);
    }

    @Override
    public void persist(State state) {
        state.values(values);
        count = state.number(count);
        median = state.number(median);
    }
}
