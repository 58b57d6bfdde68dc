package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Scratch;

/** Adds each beat to the mean of its shape, and paints that mean where the beat was. */
final class AlignedBeats {
    private final Grid grid;
    private final Window window;
    private final boolean keepLevels;

    AlignedBeats(Grid grid, Window window, boolean keepLevels) {
        this.grid = grid;
        this.window = window;
        this.keepLevels = keepLevels;
    }

    /** Averages one beat. If it has no neighbour before it, {@code previous} is the beat itself. */
    void average(Canvas canvas, Shape shape, PlacedBeat previous, PlacedBeat beat, PlacedBeat next, boolean paint) {
        try (Scratch scratch = Scratch.open()) {

            long r = beat.rSample();
            long start = r - (previous.rSample() == r ? grid.before() : grid.lead(r - previous.rSample()));
            long interval = next.rSample() - r;
            long end = r + Math.min(grid.after(), interval - grid.lead(interval));
            long from = start - grid.margin() - Grid.KERNEL;
            int firstIndex = (int) Math.floor(grid.rIndex() + (start - r) - beat.shift()) - grid.overhang();
            int count = (int) (end - start) + 2 * grid.overhang() + 1;
            int n = (int) (end - from) + grid.overhang() + Grid.KERNEL + 2;
            int painted = (int) (end - start) + 2 * grid.fade();
            double[][] lines = new double[canvas.leadCount()][];
            double[][] aligned = new double[canvas.leadCount()][];
            for (int lead = 0; lead < aligned.length; lead++) {
                double[] x = canvas.read(scratch, lead, from, from + n);
                lines[lead] = scratch.array(n);
                for (int i = 0; i < n; i++) {
                    long at = from + i + grid.levelLead();
                    lines[lead][i] = beat.levelTowards(!keepLevels ? beat : at < r ? previous : next, lead, at);
                    x[i] -= lines[lead][i];
                }
                aligned[lead] = Grid.resample(
                        scratch, x, n, (double) (r - from + firstIndex - grid.rIndex()) + beat.shift(), count);
            }
            shape.mean.add(firstIndex, aligned, count, beat.levels());
            shape.beatCount++;
            shape.changed = true;
            noteScatter(shape, firstIndex, aligned, count);
            for (int lead = 0; paint && lead < aligned.length; lead++) {
                long first = start - grid.fade();
                double firstAt = (double) (grid.rIndex() + first - r) - beat.shift();
                double[] average =
                        Grid.resample(scratch, shape.mean.mean(scratch, lead), shape.mean.length(), firstAt, painted);
                for (int i = 0; i < painted; i++) {
                    double level = keepLevels ? lines[lead][(int) (first + i - from)] : shape.mean.level(lead);
                    double weight = Math.min(1, (i + 0.5) / (2 * grid.fade()))
                            - Math.max(0, 1 - (painted - i - 0.5) / (2 * grid.fade()));
                    canvas.paint(
                            lead,
                            first + i,
                            average[i] + level,
                            shape.mean.noiseShare(lead, (int) Math.round(firstAt) + i),
                            weight);
                }
            }
        }
    }

    private void noteScatter(Shape shape, int firstIndex, double[][] aligned, int count) {
        double squares = 0;
        double freedom = 0;
        for (int lead = 0; lead < aligned.length; lead++) {
            for (int i = 0; i < count; i++) {
                double rest = aligned[lead][i] - shape.mean.mean(lead, firstIndex + i);
                if (!Double.isNaN(rest)) {
                    squares += rest * rest;
                    freedom += 1
                            - 2 * shape.mean.taper(i, count) / shape.mean.weight(lead, firstIndex + i)
                            + shape.mean.noiseShare(lead, firstIndex + i);
                }
            }
        }
        double memory = 1 - 1.0 / window.beats();
        shape.scatter = shape.scatter * memory + squares;
        shape.scatterWeight = shape.scatterWeight * memory + freedom;
    }
}
