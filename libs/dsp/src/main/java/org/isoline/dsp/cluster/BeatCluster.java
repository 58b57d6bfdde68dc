package org.isoline.dsp.cluster;

import java.util.OptionalDouble;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The beats of one shape, lined up on their QRS. */
public final class BeatCluster implements Stateful {
    final RunningMean mean;
    int id;

    /** The cluster with the fewest makes way for a new one. */
    double recentBeats;

    private final int memoryBeats;
    private long beatCount;

    /** The sum and the count of the recent beats' power around the mean, each corrected for its own part in it. */
    private double scatter;

    private double scatterWeight;
    private boolean changed;

    BeatCluster(int id, AveragingWindow window, int leadCount, TemplateGeometry geometry) {
        this.id = id;
        this.memoryBeats = window.beats();
        this.mean = new RunningMean(window, leadCount, geometry.length(), geometry.taper());
    }

    public int id() {
        return id;
    }

    public RunningMean mean() {
        return mean;
    }

    public long beatCount() {
        return beatCount;
    }

    /** A count of its beats that decays with each beat of any shape. */
    public double recentBeats() {
        return recentBeats;
    }

    /** Adds a beat to the mean, as {@link RunningMean#add} takes it. */
    public void add(int firstIndex, double[][] aligned, int count, double[] levels) {
        add(firstIndex, aligned, count, levels, mean.unitWeights, 0);
    }

    /** The same with a weight for each lead, and the sample at which the beat came. */
    public void add(int firstIndex, double[][] aligned, int count, double[] levels, double[] weights, long sample) {
        mean.add(firstIndex, aligned, count, levels, weights, sample);
        beatCount++;
        changed = true;
        noteScatter(firstIndex, aligned, count, weights);
    }

    /** Counts the beats of a shape that has become like this one as its own. The mean, which is the surer, stays. */
    void absorb(BeatCluster other) {
        beatCount += other.beatCount;
        recentBeats += other.recentBeats;
        changed = true;
    }

    /** The noise in a mean that keeps this share of one beat's noise power; empty until two beats show it. */
    public OptionalDouble noiseUv(double noiseShare) {
        return scatterWeight > 1
                ? OptionalDouble.of(Math.sqrt(noiseShare * scatter / scatterWeight))
                : OptionalDouble.empty();
    }

    /** Whether a beat has been added since this was last asked. */
    public boolean takeChanged() {
        boolean was = changed;
        changed = false;
        return was;
    }

    private void noteScatter(int firstIndex, double[][] aligned, int count, double[] weights) {
        double squares = 0;
        double freedom = 0;
        for (int lead = 0; lead < aligned.length; lead++) {
            for (int i = 0; i < count; i++) {
                double rest = aligned[lead][i] - mean.mean(lead, firstIndex + i);
                if (!Double.isNaN(rest)) {
                    squares += weights[lead] * rest * rest;
                    freedom += weights[lead]
                            * (1
                                    - 2 * weights[lead] * mean.taper(i, count) / mean.weight(lead, firstIndex + i)
                                    + mean.noiseShare(lead, firstIndex + i));
                }
            }
        }
        double memory = 1 - 1.0 / memoryBeats;
        scatter = scatter * memory + squares;
        scatterWeight = scatterWeight * memory + freedom;
    }

    @Override
    public void persist(State state) {
        mean.persist(state);
        id = state.number(id);
        beatCount = state.number(beatCount);
        recentBeats = state.number(recentBeats);
        scatter = state.number(scatter);
        scatterWeight = state.number(scatterWeight);
        changed = state.flag(changed);
    }
}
