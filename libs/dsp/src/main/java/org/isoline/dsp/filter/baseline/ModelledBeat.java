package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** A beat's place in the signal, by sample index, and the shape that it has been given. */
final class ModelledBeat implements Stateful {
    static final long NO_SHAPE = -1;

    /** The first sample that belongs to this beat, which lasts until the next one starts. */
    long start;

    long knot;
    long r;
    /** Where the T wave is over, by the heart rate. */
    long tEnd;
    /** Whether it came so early that its knot lies on the T wave before. */
    boolean early;

    long shapeId;
    boolean learned;

    @Override
    public void persist(State state) {
        start = state.number(start);
        knot = state.number(knot);
        r = state.number(r);
        tEnd = state.number(tEnd);
        early = state.flag(early);
        shapeId = state.number(shapeId);
        learned = state.flag(learned);
    }
}
