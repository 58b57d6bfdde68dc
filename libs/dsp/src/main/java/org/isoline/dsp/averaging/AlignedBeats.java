package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Adds each beat to the mean of its shape, and blends that mean into the output where the beat was. */
final class AlignedBeats implements Stateful {
    /** The P wave of an early beat may begin this long before its R, on the T wave before. */
    private static final double EARLY_P_SECONDS = 0.3;

    /** From R to the T end at 60 beats a minute; it shrinks with the root of the interval. */
    private static final double T_END_SECONDS = 0.42;

    private final TemplateGeometry geometry;
    private final QrsSpan qrs;
    private final double rateHz;
    private final int earlyP;
    private final boolean followsNoise;
    private final WeightedMeans weightedMeans;
    private final AtrialActivity atria;
    private final boolean keepLevels;

    AlignedBeats(Layout layout, AveragingStage.Settings settings) {
        geometry = TemplateGeometry.of(layout);
        qrs = QrsSpan.of(layout);
        rateHz = layout.rateHz();
        earlyP = layout.samples(EARLY_P_SECONDS);
        weightedMeans = new WeightedMeans(layout, settings.windowSeconds());
        atria = new AtrialActivity(layout);
        followsNoise = settings.followsNoise();
        keepLevels = settings.keepLevels();
    }

    /** Averages one beat. If it has no neighbour before it, {@code previous} is the beat itself. */
    void average(
            OverlapAdd overlapAdd,
            BeatCluster shape,
            ClassifiedBeat previous,
            ClassifiedBeat beat,
            ClassifiedBeat next,
            boolean blend) {
        try (Scratch scratch = Scratch.open()) {
            long r = beat.rSample();
            long start = r - (previous.rSample() == r ? geometry.before() : geometry.lead(r - previous.rSample()));
            long interval = next.rSample() - r;
            long end = r + Math.min(geometry.after(), interval - geometry.lead(interval));
            if (followsNoise && previous.rSample() != r) {
                // The stretch where an early beat has its own P wave passes through.
                start = atria.isEarly(beat.beatClass(), r - previous.rSample())
                        ? Math.max(start, r - qrs.before())
                        : start;
                atria.add(previous, beat);
            }
            if (followsNoise && atria.isEarly(next.beatClass(), interval)) {
                end = Math.min(end, Math.max(r + qrs.after(), next.rSample() - earlyP));
            }
            long from = start - geometry.margin() - TemplateGeometry.KERNEL;
            int firstIndex = (int) Math.floor(geometry.rIndex() + (start - r) - beat.shift()) - geometry.overhang();
            int count = (int) (end - start) + 2 * geometry.overhang() + 1;
            int n = (int) (end - from) + geometry.overhang() + TemplateGeometry.KERNEL + 2;
            int blended = (int) (end - start) + 2 * geometry.fade();
            double[][] lines = new double[overlapAdd.leadCount()][];
            double[][] aligned = new double[overlapAdd.leadCount()][];
            for (int lead = 0; lead < aligned.length; lead++) {
                double[] x = overlapAdd.read(scratch, lead, from, from + n);
                lines[lead] = scratch.array(n);
                for (int i = 0; i < n; i++) {
                    long at = from + i + geometry.levelLead();
                    lines[lead][i] = beat.levelTowards(!keepLevels ? beat : at < r ? previous : next, lead, at);
                    x[i] -= lines[lead][i];
                }
                aligned[lead] = TemplateGeometry.resample(
                        scratch, x, n, (double) (r - from + firstIndex - geometry.rIndex()) + beat.shift(), count);
            }
            int tEnd = (int) (T_END_SECONDS * Math.sqrt(rateHz * interval));
            double[] changed;
            if (followsNoise) {
                changed = weightedMeans.add(shape, beat, firstIndex, aligned, count, tEnd);
            } else {
                changed = new double[aligned.length];
                shape.add(firstIndex, aligned, count, beat.levels());
            }
            double atrial = followsNoise && atria.isDissociated(shape) ? 1 : 0;
            for (int lead = 0; blend && lead < aligned.length; lead++) {
                long first = start - geometry.fade();
                double firstAt = (double) (geometry.rIndex() + first - r) - beat.shift();
                double[] average = TemplateGeometry.resample(
                        scratch, shape.mean().mean(scratch, lead), shape.mean().length(), firstAt, blended);
                for (int i = 0; i < blended; i++) {
                    double level = keepLevels
                            ? lines[lead][(int) (first + i - from)]
                            : shape.mean().level(lead);
                    double weight = Math.min(1, (i + 0.5) / (2 * geometry.fade()))
                            - Math.max(0, 1 - (blended - i - 0.5) / (2 * geometry.fade()));
                    // A beat that has clearly changed passes through.
                    weight *= 1 - changed[lead];
                    double noiseShare = shape.mean().noiseShare(lead, (int) Math.round(firstAt) + i);
                    overlapAdd.blend(lead, first + i, average[i] + level, noiseShare, weight);
                    // A beat that is its own mean leaves no residue, and so says nothing of the noise.
                    if (followsNoise && shape.beatCount() > 1) {
                        long afterR = first + i - r;
                        double share =
                                qrs.holds(afterR) ? 0 : afterR > 0 && afterR < tEnd ? Recombination.ST_T_SHARE : 1;
                        double between = share * weight * (1 - noiseShare);
                        overlapAdd.describe(lead, first + i, between, weight * atrial);
                    }
                }
            }
        }
    }

    @Override
    public void persist(State state) {
        if (followsNoise) {
            state.parts(weightedMeans, atria);
        }
    }
}
