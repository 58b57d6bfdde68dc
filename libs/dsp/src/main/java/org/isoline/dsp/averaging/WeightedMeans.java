package org.isoline.dsp.averaging;

import org.isoline.dsp.block.RecentMedian;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.RunningMean;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Keeps the means of {@code weighted} averaging. A noisy lead of a beat counts less, old beats leave the mean, and after a
 * change that persists it starts again.
 */
final class WeightedMeans implements Stateful {
    /** The usual noise is the median of so many beats. */
    static final int USUAL_NOISE_BEATS = 15;

    /** A beat counts fully up to this many times the usual noise power, and by the inverse of its noise power beyond. */
    private static final double FULL_WEIGHT_NOISE = 3;

    private static final double LEAST_WEIGHT = 0.005;
    /** A rare shape keeps this many beats, however old they are. */
    private static final int FEWEST_BEATS = 4;

    private final TemplateGeometry geometry;
    private final QrsSpan qrs;
    private final int windowSamples;
    // A beat is weighed against the recent ones, or a mean from a quiet time would stand still in a noisy one.
    private final RecentMedian[] usualNoise;

    private final BeatChanges changes;

    WeightedMeans(Layout layout, double windowSeconds) {
        geometry = TemplateGeometry.of(layout);
        qrs = QrsSpan.of(layout);
        windowSamples = layout.samples(windowSeconds);
        usualNoise = RecentMedian.ofLeads(layout.leadCount(), USUAL_NOISE_BEATS);

        changes = new BeatChanges(layout);
    }

    /**
     * Adds a beat to its shape, as {@link RunningMean#add} takes it.
     *
     * @return for each lead, from 0 to 1, how clearly the beat differs from its shape by more than noise
     */
    double[] add(
            BeatCluster shape, ClassifiedBeat beat, int firstIndex, double[][] aligned, int count, int tEndAfterR) {
        RunningMean mean = shape.mean();
        double[] weights = new double[aligned.length];
        double[] changed = new double[aligned.length];
        changes.next(shape.id());
        for (int lead = 0; lead < aligned.length; lead++) {
            try (Scratch scratch = Scratch.open()) {
                BeatResidue residue = new BeatResidue(scratch, geometry, mean, lead, firstIndex, aligned[lead], count);
                changed[lead] = changes.ofOneBeat(lead, residue, tEndAfterR);
                weights[lead] = weight(lead, residue, tEndAfterR);
                double kept = changes.weightStillValid(lead, residue) / mean.weight(lead, geometry.rIndex());

                if (kept < 1) {
                    mean.fade(lead, kept);
                    weights[lead] = 1;
                }
            }
        }
        mean.forgetBefore(beat.rSample() - windowSamples, FEWEST_BEATS - 1);
        shape.add(firstIndex, aligned, count, beat.levels(), weights, beat.rSample());
        return changed;
    }

    /** ST and T are left out, or a beat that differs there would count less, and the mean would resist a change. */
    private double weight(int lead, BeatResidue residue, int tEndAfterR) {
        double noise = residue.powerOutside(-qrs.before(), tEndAfterR) + BeatResidue.FAINT_POWER;
        double weight = FULL_WEIGHT_NOISE * usualNoise[lead].add(noise) / noise;
        return Double.isNaN(weight) ? 1 : Math.max(LEAST_WEIGHT, Math.min(1, weight));
    }

    @Override
    public void persist(State state) {
        state.parts(usualNoise);
        changes.persist(state);
    }
}
