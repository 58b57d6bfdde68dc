package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.AveragingWindow;
import org.isoline.dsp.cluster.RunningMean;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * The study's alignment. A repetition is one RR interval, stretched to a common length and back. Intervals are averaged
 * with those that have the same shapes at both ends.
 */
final class WarpedIntervals implements Stateful {
    private static final int SETTLING_INTERVALS = 5;
    // The curve itself holds up to a factor of 3, but an interval this much longer may hide a missed beat.
    private static final double MOST_STRETCH = 1.6;

    private final AveragingWindow window;
    private final int leadCount;
    private final int capacity;
    private final int ramp;
    private final int levelLead;
    private final boolean keepLevels;

    private final List<Pair> pairs = new ArrayList<>();

    WarpedIntervals(AveragingWindow window, Layout layout, int capacity, boolean keepLevels) {
        this.ramp = 2 * TemplateGeometry.of(layout).fade();
        this.window = window;
        this.levelLead = TemplateGeometry.of(layout).levelLead();
        this.leadCount = layout.leadCount();
        this.capacity = capacity;
        this.keepLevels = keepLevels;
    }

    void average(OverlapAdd overlapAdd, ClassifiedBeat left, ClassifiedBeat right) {
        try (Scratch scratch = Scratch.open()) {
            average(scratch, overlapAdd, left, right);
        }
    }

    private void average(Scratch scratch, OverlapAdd overlapAdd, ClassifiedBeat left, ClassifiedBeat right) {
        int n = (int) (right.rSample() - left.rSample());
        double[][] samples = new double[leadCount][];
        for (int lead = 0; lead < leadCount; lead++) {
            samples[lead] = overlapAdd.read(scratch, lead, left.rSample(), right.rSample() + 1);
            for (int j = 0; j <= n; j++) {
                samples[lead][j] -= left.levelTowards(keepLevels ? right : left, lead, left.rSample() + j + levelLead);
            }
        }
        Pair pair = pairOf(left.shapeId(), right.shapeId());
        if (!pair.add(new Interval(samples, n, left.levels()))) {
            return;
        }
        int last = pair.mean.length() - 1;
        for (int lead = 0; lead < leadCount; lead++) {
            double[] average = stretch(scratch, pair.mean.mean(scratch, lead), last, n);
            for (int j = 0; j <= n; j++) {
                average[j] += keepLevels
                        ? left.levelTowards(right, lead, left.rSample() + j + levelLead)
                        : pair.mean.level(lead);
            }
            overlapAdd.rampOut(lead, left.rSample(), average[0], -ramp);
            overlapAdd.erase(lead, left.rSample(), left.rSample() + ramp);
            for (int j = 0; j < n; j++) {
                overlapAdd.blend(lead, left.rSample() + j, average[j], pair.mean.noiseShare(lead, j * last / n), 1);
            }
            overlapAdd.rampOut(lead, right.rSample(), average[n], ramp);
        }
    }

    /** Samples 0 to last of the source as samples 0 to n, on a curve with slope 1 at both ends, so that each QRS keeps its width. */
    private static double[] stretch(Scratch scratch, double[] source, int last, int n) {
        double[] stretched = scratch.array(n + 1);
        for (int j = 0; j <= n; j++) {
            double u = (double) j / n;
            double at = j + (last - n) * u * u * (3 - 2 * u);
            int below = Math.max(0, Math.min(last - 1, (int) at));
            stretched[j] = source[below] + (at - below) * (source[below + 1] - source[below]);
        }
        return stretched;
    }

    private Pair pairOf(int leftShape, int rightShape) {
        Pair pair = pairs.stream()
                .filter(known -> known.leftShape == leftShape && known.rightShape == rightShape)
                .findFirst()
                .orElseGet(() -> new Pair(leftShape, rightShape));
        if (!pairs.remove(pair) && pairs.size() == capacity) {
            pairs.remove(Collections.min(pairs, Comparator.comparingDouble(known -> known.standing)));
        }
        pairs.forEach(other -> other.standing *= 0.98);
        pair.standing++;
        pairs.add(pair);
        return pair;
    }

    @Override
    public void persist(State state) {
        state.eachPart(pairs, () -> new Pair(0, 0));
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Interval(double[][] samples, int length, double[] levels) {
        /** A copy that outlasts the scratch. */
        Interval kept() {
            return new Interval(
                    Arrays.stream(samples)
                            .map(lead -> Arrays.copyOf(lead, length + 1))
                            .toArray(double[][]::new),
                    length,
                    levels);
        }
    }

    private final class Pair implements Stateful {
        private final List<Interval> firstIntervals = new ArrayList<>();
        private int leftShape;
        private int rightShape;
        private double standing;
        private int misfits;
        private boolean settled;
        private RunningMean mean = new RunningMean(window, leadCount, 0, 0);

        Pair(int leftShape, int rightShape) {
            this.leftShape = leftShape;
            this.rightShape = rightShape;
        }

        /** Returns whether the interval has gone into the mean. */
        boolean add(Interval interval) {
            if (!settled) {
                // The length is the median of the first few, so those are stretched anew as each comes.
                firstIntervals.add(interval.kept());
                int median = firstIntervals.stream()
                        .map(Interval::length)
                        .sorted()
                        .toList()
                        .get((firstIntervals.size() - 1) / 2);
                mean = new RunningMean(window, leadCount, median + 1, 0);
                firstIntervals.subList(0, firstIntervals.size() - 1).forEach(this::addIfNear);
                settled = firstIntervals.size() == SETTLING_INTERVALS;
                if (settled) {
                    firstIntervals.clear();
                }
            }
            misfits = addIfNear(interval) ? 0 : misfits + 1;
            // The rate has moved for good, so a new length is chosen.
            settled &= misfits < SETTLING_INTERVALS;
            return misfits == 0;
        }

        private boolean addIfNear(Interval interval) {
            int n = mean.length() - 1;
            boolean near = interval.length() <= MOST_STRETCH * n && n <= MOST_STRETCH * interval.length();
            if (near) {
                try (Scratch scratch = Scratch.open()) {
                    double[][] stretched = new double[leadCount][];
                    Arrays.setAll(stretched, lead -> stretch(scratch, interval.samples[lead], interval.length(), n));
                    mean.add(0, stretched, n + 1, interval.levels);
                }
            }
            return near;
        }

        @Override
        public void persist(State state) {
            leftShape = state.number(leftShape);
            rightShape = state.number(rightShape);
            standing = state.number(standing);
            misfits = state.number(misfits);
            settled = state.flag(settled);
            int length = state.size(mean.length());
            mean = state.loading() ? new RunningMean(window, leadCount, length, 0) : mean;
            mean.persist(state);
            state.each(firstIntervals, (s, stored) -> {
                int samples = s.size(stored == null ? 0 : stored.length() + 1);
                Interval interval = stored == null
                        ? new Interval(new double[leadCount][samples], samples - 1, new double[leadCount])
                        : stored;
                s.values(interval.samples);
                s.values(interval.levels);
                return interval;
            });
        }
    }
}
