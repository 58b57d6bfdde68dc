package org.isoline.dsp.averaging;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The beats of one shape, lined up on their QRS. */
final class Shape implements Stateful {
    final RunningMean mean;
    int id;
    long beatCount;
    /** The recent beats that had this shape. The shape with the fewest makes way for a new one. */
    double standing;
    /** The sum and the count of the recent beats' power around the mean, each corrected for its own part in it. */
    double scatter;

    double scatterWeight;
    boolean changed;

    Shape(int id, RunningMean mean) {
        this.id = id;
        this.mean = mean;
    }

    @Override
    public void persist(State state) {
        mean.persist(state);
        id = state.number(id);
        beatCount = state.number(beatCount);
        standing = state.number(standing);
        scatter = state.number(scatter);
        scatterWeight = state.number(scatterWeight);
        changed = state.flag(changed);
    }
}
