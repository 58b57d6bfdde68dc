package org.isoline.dsp.pacing;

import java.util.List;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.value.Layout;

/** What one lead shows around a candidate for a pacing pulse. */
final class PulseFeatures {
    /** Steps are taken over this long, or over one sample if that is longer. */
    static final double STEP_SECONDS = 0.002;

    static final double BEFORE_SECONDS = 0.11;
    /** A pulse has its steepest step and its peak within this time. */
    static final double CORE_SECONDS = 0.024;

    private static final double LEAD_IN_SECONDS = 0.024;
    private static final double MAX_LEAD_IN_RATIO = 0.7;
    private static final double ONSET_SECONDS = 0.006;
    private static final double MIN_ONSET_RATIO = 0.5;
    private static final double LONGEST_RISE_SECONDS = 0.007;
    private static final double LONGEST_RISE_SAMPLES = 1.3;
    private static final int[] KNOTS_MS = {
        -100, -80, -64, -52, -42, -34, -27, -21, -16, -12, -9, -6, -4, -2, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23,
        26, 30, 34, 39, 45, 52, 59
    };
    private static final int[] BANDS_MS = {-100, -50, -20, -8, 4, 12, 24, 40, 59};
    private static final int INTERVALS = 3;
    private static final int COUNT = KNOTS_MS.length + BANDS_MS.length + INTERVALS + 2;

    private PulseFeatures() {}

    /** The steepest step of a sharp deflection that begins at this sample, or 0 if none does. */
    static double sharpStepUv(SampleBuffer signal, long sample, Layout layout) {
        int lag = layout.samples(STEP_SECONDS);
        int core = layout.samples(CORE_SECONDS);
        int before = layout.samples(LEAD_IN_SECONDS) + lag;
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.array();
            PulseArtefact.readHeld(signal, sample - before, x, before + core);
            double steepest = 0;
            double steepestAtOnset = 0;
            double height = 0;
            for (int i = before; i < before + core; i++) {
                steepest = Math.max(steepest, Math.abs(x[i] - x[i - lag]));
                height = Math.max(height, Math.abs(x[i] - x[before - lag]));
                steepestAtOnset = i - before <= ONSET_SECONDS * layout.rateHz() ? steepest : steepestAtOnset;
            }
            for (int i = lag; i < before - lag; i++) {
                // The S wave at the foot of a steep R wave is sharp too.
                if (Math.abs(x[i] - x[i - lag]) > MAX_LEAD_IN_RATIO * steepest) {
                    return 0;
                }
            }
            double longestRise = Math.max(LONGEST_RISE_SAMPLES, LONGEST_RISE_SECONDS * layout.rateHz());
            return steepestAtOnset >= MIN_ONSET_RATIO * steepest && height * lag <= longestRise * steepest
                    ? steepest
                    : 0;
        }
    }

    static float[] of(
            SampleBuffer signal, double stepUv, PulseFinder.Edge edge, List<PulseFinder.Edge> recent, Layout layout) {
        int before = layout.samples(BEFORE_SECONDS);
        int n = before + layout.samples(PulseArtefact.WINDOW_SECONDS);
        int lag = layout.samples(STEP_SECONDS);
        double perMs = layout.rateHz() / 1000;
        Features features = new Features(COUNT);
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.array();
            PulseArtefact.readHeld(signal, edge.sample() - before, x, n);
            // The core has no missing sample, and stands in for those around it.
            for (int i = before + 1; i < n; i++) {
                x[i] = Double.isFinite(x[i]) ? x[i] : x[i - 1];
            }
            for (int i = before - 1; i >= 0; i--) {
                x[i] = Double.isFinite(x[i]) ? x[i] : x[i + 1];
            }
            double peak = 0;
            for (int i = before; i <= before + layout.samples(2 * ONSET_SECONDS); i++) {
                peak = Math.abs(x[i] - x[before - lag]) > Math.abs(peak) ? x[i] - x[before - lag] : peak;
            }
            double size = Math.max(stepUv, Math.abs(peak));
            for (int i = 1; i < KNOTS_MS.length; i++) {
                double change = at(x, before + KNOTS_MS[i] * perMs, n) - at(x, before + KNOTS_MS[i - 1] * perMs, n);
                features.addSquashed(peak < 0 ? -change : change, 0.2 * size);
            }
            double[] bends = scratch.zeros(n);
            for (int i = lag; i < n - lag; i++) {
                bends[i] = Math.abs(2 * x[i] - x[i - lag] - x[i + lag]);
            }
            for (int i = 1; i < BANDS_MS.length; i++) {
                int from = before + (int) Math.round(BANDS_MS[i - 1] * perMs);
                int to = Math.max(from + 1, before + (int) Math.round(BANDS_MS[i] * perMs));
                features.addRatio(Vectors.max(bends, from, to), 0.3 * size);
            }
            features.addRatio(size, 1000);
            features.addRatio(stepUv * 2 * perMs / lag, size);
            features.addRatio(stepUv, edge.stepUv());
            features.addRatio(Math.min(layout.rateHz(), 600), 300);
        }
        addIntervals(edge, recent, layout, features);
        return features.values();
    }

    /** An infant's complexes can be as sharp as a blurred pulse, but they come faster than a pacemaker fires. */
    private static void addIntervals(
            PulseFinder.Edge edge, List<PulseFinder.Edge> recent, Layout layout, Features features) {
        long later = edge.sample();
        int count = 0;
        for (PulseFinder.Edge other : recent) {
            if (count < INTERVALS && other.stepUv() > 0.4 * edge.stepUv() && 0.4 * other.stepUv() < edge.stepUv()) {
                features.add(Math.min(1, (later - other.sample()) / layout.rateHz()));
                later = other.sample();
                count++;
            }
        }
        for (; count < INTERVALS; count++) {
            features.add(1);
        }
    }

    private static double at(double[] x, double index, int n) {
        int whole = Math.min(n - 2, (int) index);
        return x[whole] + (x[whole + 1] - x[whole]) * (index - whole);
    }
}
