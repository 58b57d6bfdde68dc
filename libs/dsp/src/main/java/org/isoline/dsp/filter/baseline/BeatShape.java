package org.isoline.dsp.filter.baseline;

import java.util.Arrays;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The running mean of the beats that share one QRS shape, with the PQ segment as its zero. */
final class BeatShape implements Stateful {
    private final int memoryBeats;
    private final double[] qrs;
    private final double[][] template;
    private final double[] counts;
    /** The R sample of its first beat. */
    long id;

    long lastR;
    int members;

    BeatShape(int leadCount, int qrsLength, int length, int memoryBeats) {
        this.memoryBeats = memoryBeats;
        qrs = new double[qrsLength];
        template = new double[leadCount][length];
        counts = new double[length];
    }

    /** From 0 for the same complex to 1 for an unrelated one. */
    double distance(double[] other) {
        double energies = Vectors.dot(qrs, qrs, qrs.length) + Vectors.dot(other, other, qrs.length);
        return 1 - 2 * Vectors.dot(qrs, other, qrs.length) / (energies + Float.MIN_NORMAL);
    }

    void join(long r, double[] complex) {
        id = members == 0 ? r : id;
        lastR = r;
        members = Math.min(memoryBeats, members + 1);
        Arrays.setAll(qrs, i -> qrs[i] + (complex[i] - qrs[i]) / members);
    }

    /** Takes {@code count} points of one beat, from {@code first} on. Points that no beat has reached yet repeat the nearest one. */
    void learn(int first, int count, double[][] points) {
        int end = first + count;
        for (int i = first; i < end; i++) {
            counts[i] = Math.min(memoryBeats, counts[i] + 1);
        }
        for (int lead = 0; lead < template.length; lead++) {
            double[] mean = template[lead];
            for (int i = first; i < end; i++) {
                mean[i] += (points[lead][i - first] - mean[i]) / counts[i];
            }
            for (int i = end; i < counts.length && counts[i] == 0; i++) {
                mean[i] = mean[i - 1];
            }
            for (int i = first - 1; i >= 0 && counts[i] == 0; i--) {
                mean[i] = mean[i + 1];
            }
        }
    }

    /** How many beats are averaged in the template at this position, in points. */
    double count(double position) {
        return Math.min(counts[cell(position)], counts[cell(position) + 1]);
    }

    double value(int lead, double position) {
        int cell = cell(position);
        return template[lead][cell] + Math.min(1, position - cell) * rise(lead, position);
    }

    /** The point between these two that lies farthest from the resting level at the template's end. */
    int tallest(int lead, int from, int to) {
        double[] mean = template[lead];
        double rest = mean[mean.length - 1];
        int tallest = from;
        for (int i = from; i <= to; i++) {
            tallest = Math.abs(mean[i] - rest) > Math.abs(mean[tallest] - rest) ? i : tallest;
        }
        return tallest;
    }

    /** From one point to the next. */
    double rise(int lead, double position) {
        return template[lead][cell(position) + 1] - template[lead][cell(position)];
    }

    private int cell(double position) {
        return Math.min(counts.length - 2, (int) position);
    }

    @Override
    public void persist(State state) {
        state.values(qrs);
        state.values(template);
        state.values(counts);
        id = state.number(id);
        lastR = state.number(lastR);
        members = state.number(members);
    }
}
