package org.isoline.dsp.measurements;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.isoline.dsp.block.RrHistory;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The intervals and the P waves of the recent beats: how irregular they are, as atrial fibrillation makes them. */
public final class BeatHistory implements Stateful {
    static final int FEATURES = 33;
    static final int TIMING_FEATURES = 15;

    private static final int BEATS = 32;
    private static final int RECENT_BEATS = 10;
    private static final int USUAL_BEATS = 8;
    private static final int FEWEST_STEPS = 4;
    private static final double FIRST_RR_MS = 800;
    private static final double LONGEST_RR_MS = 3000;

    // Newest first. An interval is conducted if the beats at both its ends have the dominant shape.
    private final RrHistory rrMs = new RrHistory(BEATS);
    private final double[] conducted = new double[BEATS];
    private final double[] quality = new double[BEATS];
    private final double[] pLikeness = new double[BEATS];
    private final double[] pLikenessToPrevious = new double[BEATS];

    private boolean previousConducted;
    private double pSizeRatio;
    private double longRunMs;

    public int count() {
        return rrMs.count();
    }

    public void clear() {
        rrMs.clear();
    }

    /** Takes a beat of which only its interval is known. */
    public void addInterval(double itsRrMs) {
        add(timing(OptionalDouble.of(itsRrMs), OptionalDouble.empty(), 0, 1), true, 0, 0, 0);
    }

    BeatTiming timing(OptionalDouble rr, OptionalDouble next, double widthMs, double itsQuality) {
        double usual = count() == 0 ? rr.orElse(next.orElse(FIRST_RR_MS)) : rrMs.median(USUAL_BEATS);
        double[] steps = stepsMs();
        return new BeatTiming(
                Math.min(LONGEST_RR_MS, rr.orElse(usual)),
                count() == 0 ? usual : rrMs.interval(0),
                next.orElse(Math.max(usual, 1200)),
                usual,
                steps.length < FEWEST_STEPS ? Double.NaN : steps[steps.length * 3 / 4],
                widthMs,
                itsQuality);
    }

    /** The changes from each recent interval to the next, the smallest first; a single 0 if there is none. */
    private double[] stepsMs() {
        int n = Math.min(count(), 2 * USUAL_BEATS);
        double[] steps = new double[Math.max(1, n - 1)];
        for (int i = 0; i + 1 < n; i++) {
            steps[i] = Math.abs(rrMs.interval(i) - rrMs.interval(i + 1));
        }
        Arrays.sort(steps);
        return steps;
    }

    /** What the timing says of a beat's class. */
    Consumer<Features> describeTiming(BeatTiming t) {
        int n = Math.min(count(), 2 * USUAL_BEATS);
        double[] sorted = new double[n];
        Arrays.setAll(sorted, rrMs::interval);
        Arrays.sort(sorted);
        double upper = n == 0 ? t.usualMs() : sorted[n * 3 / 4];
        double lower = n == 0 ? t.usualMs() : sorted[n / 4];
        double[] steps = stepsMs();
        return features -> {
            addStep(features, t.rrMs(), t.previousMs());
            addStep(features, t.rrMs(), t.usualMs());
            addStep(features, t.rrMs(), upper);
            addStep(features, t.rrMs(), longRunMs == 0 ? t.usualMs() : longRunMs);
            addStep(features, t.nextMs(), t.rrMs());
            addStep(features, t.nextMs(), t.usualMs());
            addStep(features, t.previousMs(), t.usualMs());
            addStep(features, (t.rrMs() + t.nextMs()) / 2, t.usualMs());
            addStep(features, lower, upper);
            features.addSquashed(steps[steps.length / 4] / t.usualMs(), 0.03);
            features.addSquashed(steps[steps.length / 2] / t.usualMs(), 0.05);
            features.addSquashed(t.rrMs() - 650, 300);
            features.addSquashed(t.widthMs() - 110, 40);
            features.add(2 * t.quality() - 1);
            features.addSquashed(count(), 4);
        };
    }

    /** Takes a beat, as its best lead shows it. */
    void add(
            BeatTiming timing,
            boolean isConducted,
            double itsPLikeness,
            double itsPLikenessToPrevious,
            double itsPSizeRatio) {
        rrMs.addInterval(timing.rrMs());
        push(conducted, isConducted && previousConducted ? 1 : 0);
        push(quality, timing.quality());
        push(pLikeness, itsPLikeness);
        push(pLikenessToPrevious, itsPLikenessToPrevious);
        previousConducted = isConducted;
        pSizeRatio = itsPSizeRatio;
        longRunMs = count() < USUAL_BEATS ? timing.usualMs() : longRunMs + (timing.usualMs() - longRunMs) / (4 * BEATS);
    }

    /** What speaks for or against atrial fibrillation, over the last few beats and over many. */
    public float[] describeRhythm() {
        int count = count();
        Features features = new Features(FEATURES);
        describe(features, Math.min(count, RECENT_BEATS));
        describe(features, count);
        features.add((double) count / BEATS);
        features.addRatio(10 * pSizeRatio, 1);
        features.addSquashed((count == 0 ? 0 : rrMs.mean(count)) - 750, 300);
        return features.values();
    }

    private void describe(Features features, int beats) {
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.array();
            double[] p = scratch.array();
            int n = 0;
            double pToPrevious = 0;
            for (int i = 0; i < beats; i++) {
                if (conducted[i] > 0) {
                    pToPrevious += pLikenessToPrevious[i];
                    p[n] = pLikeness[i];
                    x[n++] = rrMs.interval(i);
                }
            }
            features.add((double) n / Math.max(1, beats));
            features.add(Vectors.sum(quality, beats) / Math.max(1, beats));
            features.add(pToPrevious / Math.max(1, n));
            Arrays.sort(p, 0, n);
            features.add(n == 0 ? 0 : p[n / 4]);
            features.add(n == 0 ? 0 : p[n * 3 / 4]);
            if (n < 4) {
                IntStream.range(0, 10).forEach(i -> features.add(0));
            } else {
                describeIrregularity(features, x, n, scratch);
            }
        }
    }

    private static void describeIrregularity(Features features, double[] x, int n, Scratch scratch) {
        double mean = Vectors.sum(x, n) / n;
        double[] steps = scratch.array();
        // Bigeminy and trigeminy repeat after two or three intervals.
        double[] leastSteps = scratch.array();
        double variance = 1;
        double covariance = 0;
        for (int i = 0; i + 1 < n; i++) {
            steps[i] = Math.abs(x[i] - x[i + 1]) / mean;
            leastSteps[i] = Math.min(
                    steps[i], Math.min(Math.abs(x[i] - x[(i + 2) % n]), Math.abs(x[i] - x[(i + 3) % n])) / mean);
            variance += (x[i] - mean) * (x[i] - mean);
            covariance += (x[i] - mean) * (x[i + 1] - mean);
        }
        int near = 0;
        int fairlyNear = 0;
        int alikeInPairs = 0;
        for (int i = 0; i < n; i++) {
            for (int j = i + 1; j < n; j++) {
                double distance = Math.abs(x[i] - x[j]);
                near += distance < 0.025 * mean ? 1 : 0;
                if (distance < 0.07 * mean) {
                    fairlyNear++;
                    alikeInPairs += j + 1 < n && Math.abs(x[i + 1] - x[j + 1]) < 0.07 * mean ? 1 : 0;
                }
            }
        }
        Arrays.sort(steps, 0, n - 1);
        double pairs = n * (n - 1) / 2.0;
        features.addSquashed(steps[(n - 1) / 4], 0.04);
        features.addSquashed(steps[(n - 1) / 2], 0.08);
        features.addSquashed(steps[(n - 1) * 3 / 4], 0.15);
        features.addSquashed(Vectors.median(leastSteps, 0, n - 1), 0.03);
        features.addSquashed(Math.sqrt(variance / n) / mean, 0.15);
        features.addSquashed(covariance, variance);
        features.add(Math.sqrt(near / pairs));
        features.add(Math.sqrt(fairlyNear / pairs));
        features.add(alikeInPairs / (fairlyNear + 1.0));
        features.addSquashed(Vectors.median(x, 0, n) - mean, 0.05 * mean);
    }

    private static void addStep(Features features, double ms, double referenceMs) {
        features.addSquashed(ms - referenceMs, 0.1 * (ms + referenceMs));
    }

    private static void push(double[] values, double value) {
        System.arraycopy(values, 0, values, 1, values.length - 1);
        values[0] = value;
    }

    @Override
    public void persist(State state) {
        rrMs.persist(state);
        state.values(new double[][] {conducted, quality, pLikeness, pLikenessToPrevious});
        previousConducted = state.flag(previousConducted);
        pSizeRatio = state.number(pSizeRatio);
        longRunMs = state.number(longRunMs);
    }
}
