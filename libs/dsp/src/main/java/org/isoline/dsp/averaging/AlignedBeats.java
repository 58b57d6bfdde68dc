package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.TemplateGeometry;

/** Adds each beat to the mean of its shape, and blends that mean into the output where the beat was. */
final class AlignedBeats {
    private final TemplateGeometry geometry;

    private final boolean keepLevels;

    AlignedBeats(TemplateGeometry geometry, boolean keepLevels) {
        this.geometry = geometry;

        this.keepLevels = keepLevels;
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
            shape.add(firstIndex, aligned, count, beat.levels());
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
                    overlapAdd.blend(
                            lead,
                            first + i,
                            average[i] + level,
                            shape.mean().noiseShare(lead, (int) Math.round(firstAt) + i),
                            weight);
                }
            }
        }
    }
}
