package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.cluster.AveragingWindow;
import org.isoline.dsp.cluster.RunningMean;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The template of the beats that share one QRS shape, with the PQ segment as its zero. */
final class BeatShape implements Stateful {
    /** That of its cluster. */
    int id;

    private final RunningMean mean;
    private final double[] noLevels;
    /** The first and the last point that a beat has reached. Those beyond repeat them. */
    private int first;

    private int last;

    BeatShape(int id, AveragingWindow window, int leadCount, int length) {
        this.id = id;
        mean = new RunningMean(window, leadCount, length, 0);
        noLevels = new double[leadCount];
    }

    /** Takes {@code count} points of one beat, from {@code from} on. */
    void learn(int from, int count, double[][] points) {
        mean.add(from, points, count, noLevels);
        findReach();
    }

    /** How many beats are averaged in the template at this position, in points. */
    double count(double position) {
        return Math.min(mean.weight(0, cell(position)), mean.weight(0, cell(position) + 1));
    }

    double value(int lead, double position) {
        int cell = cell(position);
        return point(lead, cell) + Math.min(1, position - cell) * rise(lead, position);
    }

    /** The point between these two that lies farthest from the resting level at the template's end. */
    int tallest(int lead, int from, int to) {
        double rest = point(lead, last);
        int tallest = from;
        for (int i = from; i <= to; i++) {
            tallest = Math.abs(point(lead, i) - rest) > Math.abs(point(lead, tallest) - rest) ? i : tallest;
        }
        return tallest;
    }

    /** From one point to the next. */
    double rise(int lead, double position) {
        return point(lead, cell(position) + 1) - point(lead, cell(position));
    }

    private double point(int lead, int index) {
        double value = mean.mean(lead, Math.max(first, Math.min(last, index)));
        return Double.isNaN(value) ? 0 : value;
    }

    private int cell(double position) {
        return Math.min(mean.length() - 2, (int) position);
    }

    private void findReach() {
        last = mean.length() - 1;
        while (last > 0 && Double.isNaN(mean.mean(0, last))) {
            last--;
        }
        first = 0;
        while (first < last && Double.isNaN(mean.mean(0, first))) {
            first++;
        }
    }

    @Override
    public void persist(State state) {
        id = state.number(id);
        mean.persist(state);
        findReach();
    }
}
