package org.isoline.dsp.block;

import java.util.stream.Stream;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The median of the last few values of a series; NaN while there are too few. */
public final class RecentMedian implements Stateful {
    private final double[] values;
    private final int fewest;
    private int count;
    private double median = Double.NaN;

    public RecentMedian(int most, int fewest) {
        this.values = new double[most];
        this.fewest = fewest;
    }

    /** One for each lead, known from the first value on. */
    public static RecentMedian[] ofLeads(int leadCount, int most) {
        return Stream.generate(() -> new RecentMedian(most, 1)).limit(leadCount).toArray(RecentMedian[]::new);
    }

    /** Takes a value, unless it is unknown, and returns the median with it. */
    public double add(double value) {
        if (Double.isFinite(value)) {
            System.arraycopy(values, 0, values, 1, values.length - 1);
            values[0] = value;
            keepLatest(Math.min(values.length, count + 1));
        }
        return median;
    }

    public double median() {
        return median;
    }

    public int count() {
        return count;
    }

    /** The value that was added this many values ago. */
    public double get(int age) {
        return values[age];
    }

    public void keepLatest(int kept) {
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
