package org.isoline.dsp.qrs;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The rule that backs the network up where it meets a shape that it was never shown: the largest deflection of a signal,
 * taller than a P wave, that comes back unchanged at even intervals, is a beat.
 */
final class PeriodicShape implements Stateful {
    /** A little over the interval at 15 bpm. */
    private static final int LONGEST_INTERVAL_FRAMES = 440;

    private static final double DOMINANT_RATIO = 0.8;
    private static final double SAME_SHAPE = 0.95;
    private static final double INTERVAL_TOLERANCE = 0.08;
    private static final int EVEN_INTERVALS = 2;

    private final double[] curvature = new double[2 * ShapeMemory.REACH + 1];
    private long lastFrame = Long.MIN_VALUE / 2;
    private long lastInterval;
    private int evenIntervals;
    private boolean skipped;

    /** Takes each candidate in its largest lead, and returns whether the rule makes it a beat. */
    boolean add(long frame, CandidateFeatures lead) {
        if (lead.rangeUv() < CandidateFeatures.TALL_P_WAVE_UV
                || lead.match().size() < DOMINANT_RATIO * lead.background().peak()) {
            return false;
        }
        long interval = frame - lastFrame;
        boolean recent = interval <= LONGEST_INTERVAL_FRAMES;
        boolean same = recent && ShapeMemory.likeness(curvature, lead.match().curvature()) >= SAME_SHAPE;
        // A cycle may have a second deflection of the same size, such as a square wave's other edge.
        skipped = recent && !same && !skipped;
        if (skipped) {
            return false;
        }
        boolean even = same && Math.abs(interval - lastInterval) <= 1 + INTERVAL_TOLERANCE * interval;
        evenIntervals = even ? Math.min(EVEN_INTERVALS, evenIntervals + 1) : 0;
        lastInterval = same ? interval : 0;
        lastFrame = frame;
        System.arraycopy(lead.match().curvature(), 0, curvature, 0, curvature.length);
        return evenIntervals == EVEN_INTERVALS;
    }

    long lastInterval() {
        return lastInterval;
    }

    @Override
    public void persist(State state) {
        state.values(curvature);
        lastFrame = state.number(lastFrame);
        lastInterval = state.number(lastInterval);
        evenIntervals = state.number(evenIntervals);
        skipped = state.flag(skipped);
    }
}
