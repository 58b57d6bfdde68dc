package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.RunningMean;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * How much each lead of a beat counts in its mean. A noisy one counts less. And where two beats in a row differ from
 * their mean in the same way, by far more than the noise, the mean is out of date and is forgotten.
 */
final class BeatWeights implements Stateful {
    // Against the recent beats, not against all, or a mean from a quiet time would stand still in a noisy one.
    private static final int RECENT_BEATS = 15;
    private static final double MOST_WEIGHT = 2;
    private static final double LEAST_WEIGHT = 0.01;
    private static final double FAINT_UV = 10;
    /** A change is real from this many times the noise power on. */
    private static final double CHANGE_TO_NOISE = 4;
    /** Motion comes in bursts, two of which may look alike. At this noise level a change must be twice as clear. */
    private static final double MOTION_UV = 40;

    // A full mean weighs as much as a dozen beats, so it must fade steeply to make way for one.
    private static final double MOST_KEPT = 0.2;

    private static final double ST_T_SECONDS = 0.3;
    private static final int ST_T_POINTS = 10;
    private static final int REMEMBERED_SHAPES = 3;

    private final TemplateGeometry geometry;
    private final QrsSpan qrs;
    private final int pointLength;
    private final double[][] recentNoise;
    private final double[][] recentScatter;
    private final List<Deviation> latest = new ArrayList<>();
    private long beats;

    /** How the ST segment and T wave of a shape's latest beat differed from the mean. */
    private final class Deviation implements Stateful {
        private final double[][] points = new double[recentNoise.length][ST_T_POINTS];
        private int shapeId;

        @Override
        public void persist(State state) {
            state.values(points);
            shapeId = state.number(shapeId);
        }
    }

    BeatWeights(Layout layout) {
        geometry = TemplateGeometry.of(layout);
        qrs = QrsSpan.of(layout);
        pointLength = layout.samples(ST_T_SECONDS / ST_T_POINTS);
        recentNoise = new double[layout.leadCount()][RECENT_BEATS];
        recentScatter = new double[layout.leadCount()][RECENT_BEATS];
        for (int lead = 0; lead < layout.leadCount(); lead++) {
            Arrays.fill(recentNoise[lead], Double.NaN);
            Arrays.fill(recentScatter[lead], Double.NaN);
        }
    }

    /** The weights of a beat that is about to be added to this shape, whose mean may be faded meanwhile. */
    double[] weigh(BeatCluster shape, int firstIndex, double[][] aligned, int count) {
        Deviation previous = latest.stream()
                .filter(deviation -> deviation.shapeId == shape.id())
                .findFirst()
                .orElseGet(Deviation::new);
        double[] weights = new double[aligned.length];
        for (int lead = 0; lead < aligned.length; lead++) {
            try (Scratch scratch = Scratch.open()) {
                double[] residue = residue(scratch, shape.mean(), lead, firstIndex, aligned[lead], count);
                double noise = powerOutsideQrs(residue);
                double usual = usual(recentNoise[lead], noise);
                double kept = shareStillValid(residue, previous.points[lead], recentScatter[lead]);
                if (kept < 1) {
                    shape.mean().fade(lead, kept);
                }
                double weight = usual / (noise + FAINT_UV * FAINT_UV);
                weights[lead] =
                        kept < 1 || Double.isNaN(weight) ? 1 : Math.max(LEAST_WEIGHT, Math.min(MOST_WEIGHT, weight));
            }
        }
        beats++;
        previous.shapeId = shape.id();
        latest.remove(previous);
        latest.add(previous);
        if (latest.size() > REMEMBERED_SHAPES) {
            latest.remove(0);
        }
        return weights;
    }

    /** Notes the latest power among the recent ones, and returns their median, with faint noise added. */
    private double usual(double[] recent, double latestPower) {
        recent[(int) (beats % RECENT_BEATS)] = latestPower;
        return FAINT_UV * FAINT_UV + Vectors.medianOfFinite(recent.clone(), RECENT_BEATS);
    }

    /** At the mean's indices; NaN where the beat or the mean has no sample. */
    private static double[] residue(
            Scratch scratch, RunningMean mean, int lead, int firstIndex, double[] aligned, int count) {
        double[] residue = mean.mean(scratch, lead);
        for (int i = 0; i < mean.length(); i++) {
            residue[i] = i >= firstIndex && i < firstIndex + count ? aligned[i - firstIndex] - residue[i] : Double.NaN;
        }
        return residue;
    }

    private double powerOutsideQrs(double[] residue) {
        double squares = 0;
        int known = 0;
        for (int i = 0; i < geometry.length(); i++) {
            if (!qrs.holds(i - geometry.rIndex()) && !Double.isNaN(residue[i])) {
                squares += residue[i] * residue[i];
                known++;
            }
        }
        return squares / known;
    }

    /** Compares the beat's deviation with that of the one before, and puts it in its place. */
    private double shareStillValid(double[] residue, double[] previous, double[] scatters) {
        double common = 0;
        double scatter = 0;
        int known = 0;
        for (int point = 0; point < ST_T_POINTS; point++) {
            int from = geometry.rIndex() + qrs.before() + point * pointLength;
            double level = 0;
            for (int i = from; i < from + pointLength; i++) {
                level += residue[i] / pointLength;
            }
            if (!Double.isNaN(level + previous[point])) {
                common += level * previous[point];
                scatter += (level - previous[point]) * (level - previous[point]) / 2;
                known++;
            }
            previous[point] = level;
        }
        double noise = Math.max(scatter / known, usual(scatters, scatter / known));
        double doubt = CHANGE_TO_NOISE * noise * (1 + noise / (MOTION_UV * MOTION_UV)) / (common / known);
        return common > 0 && doubt < 1 ? doubt * doubt * MOST_KEPT : 1;
    }

    @Override
    public void persist(State state) {
        state.values(recentNoise);
        state.values(recentScatter);
        state.eachPart(latest, Deviation::new);
        beats = state.number(beats);
    }
}
