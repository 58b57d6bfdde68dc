package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.block.RecentMedian;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Tells a change of the beats from noise, in one beat alone and in two in a row. */
final class BeatChanges implements Stateful {
    /** One beat's change begins to count at this many times the noise power between the beats, and fully at twice that. */
    private static final double LONE_CHANGE_TO_NOISE = 8;
    /** A change that two beats share is real from this many times the power of their difference on. */
    private static final double SHARED_CHANGE_TO_NOISE = 4;
    /** Motion comes in bursts, which may look like a change. At this noise level a change must be twice as clear. */
    private static final double MOTION_UV = 40;
    /** After a shared change, the beats before it count for no more than this many. */
    private static final double MOST_WEIGHT_KEPT = 2.5;

    private static final double ST_T_SECONDS = 0.3;
    private static final int ST_T_POINTS = 10;
    private static final int REMEMBERED_SHAPES = 3;

    private final int leadCount;
    private final QrsSpan qrs;
    private final int pointLength;
    private final RecentMedian[] noiseBetweenBeats;
    private final RecentMedian[] scatter;
    /** The latest beat's is the last. */
    private final List<Deviation> deviations = new ArrayList<>();

    /** How the ST segment and T wave of a shape's latest beat differed from the mean. */
    private final class Deviation implements Stateful {
        private final double[][] points = new double[leadCount][ST_T_POINTS];
        private int shapeId;

        @Override
        public void persist(State state) {
            state.values(points);
            shapeId = state.number(shapeId);
        }
    }

    BeatChanges(Layout layout) {
        leadCount = layout.leadCount();
        qrs = QrsSpan.of(layout);
        pointLength = layout.samples(ST_T_SECONDS / ST_T_POINTS);
        noiseBetweenBeats = RecentMedian.ofLeads(leadCount, WeightedMeans.USUAL_NOISE_BEATS);
        scatter = RecentMedian.ofLeads(leadCount, WeightedMeans.USUAL_NOISE_BEATS);
    }

    /** Begins a beat of this shape. */
    void next(int shapeId) {
        Deviation own = deviations.stream()
                .filter(deviation -> deviation.shapeId == shapeId)
                .findFirst()
                .orElseGet(Deviation::new);
        own.shapeId = shapeId;
        deviations.remove(own);
        deviations.add(own);
        if (deviations.size() > REMEMBERED_SHAPES) {
            deviations.remove(0);
        }
    }

    /**
     * From 0 to 1: how clearly the beat has changed. Noise does not keep to a beat, so it shows before the QRS complex and
     * after the T wave as well, in this beat or in the recent ones.
     */
    double ofOneBeat(int lead, BeatResidue residue, int tEndAfterR) {
        double between = residue.powerOutside(-qrs.before(), tEndAfterR);
        double noise = Math.max(between, noiseBetweenBeats[lead].add(between)) + BeatResidue.FAINT_POWER;
        double change = Math.max(
                residue.powerWithin(-qrs.before(), qrs.before()), residue.powerWithin(qrs.before(), tEndAfterR));
        double share = change / (LONE_CHANGE_TO_NOISE * withBursts(noise)) - 1;
        return share > 0 ? Math.min(1, share) : 0;
    }

    /**
     * The weight that the mean of the earlier beats may keep. It is finite where this beat and the one before differ from
     * that mean in the same way, by far more than from each other.
     */
    double weightStillValid(int lead, BeatResidue residue) {
        double[] previous = deviations.get(deviations.size() - 1).points[lead];
        double shared = 0;
        double apart = 0;
        int known = 0;
        for (int point = 0; point < ST_T_POINTS; point++) {
            double level = residue.level(qrs.before() + point * pointLength, pointLength);
            if (!Double.isNaN(level + previous[point])) {
                shared += level * previous[point];
                apart += (level - previous[point]) * (level - previous[point]) / 2;
                known++;
            }
            previous[point] = level;
        }
        double noise = Math.max(apart / known, scatter[lead].add(apart / known) + BeatResidue.FAINT_POWER);
        double doubt = SHARED_CHANGE_TO_NOISE * withBursts(noise) / (shared / known);
        return shared > 0 && doubt < 1 ? doubt * doubt * MOST_WEIGHT_KEPT : Double.POSITIVE_INFINITY;
    }

    private static double withBursts(double noisePower) {
        return noisePower * (1 + noisePower / (MOTION_UV * MOTION_UV));
    }

    @Override
    public void persist(State state) {
        state.parts(noiseBetweenBeats);
        state.parts(scatter);
        state.eachPart(deviations, Deviation::new);
    }
}
