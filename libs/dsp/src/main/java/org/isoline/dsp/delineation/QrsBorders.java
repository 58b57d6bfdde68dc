package org.isoline.dsp.delineation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.network.LeadNetwork;
import org.isoline.dsp.value.Layout;

/**
 * Where a QRS complex begins and ends, as indices of its window. A small network reads the slopes around the R: a
 * threshold on them either misses a low Q wave or runs on into the P wave and the ST segment.
 */
public record QrsBorders(int onset, int end) {
    private static final double STEP_SECONDS = 0.008;
    // The network gives log odds for each step from the R: so many for the onset, and then so many for the end.
    private static final int POINTS_BEFORE_R = 22;
    private static final int POINTS_AFTER_R = 26;
    /** No onset lies longer before its R. */
    static final double EARLIEST_ONSET_SECONDS = POINTS_BEFORE_R * STEP_SECONDS;

    private static final int CORE_POINTS = 8;
    private static final int FEATURES = POINTS_BEFORE_R + POINTS_AFTER_R + 3;
    private static final double SILENT_UV = 1;
    private static final double SLOPE_CEILING_UV = 100;

    // The network knows an adult's complexes. An infant's are read in finer steps, which also keeps its T waves out of
    // view.
    private static final double INFANT_STEP_SECONDS = STEP_SECONDS / 2.5;
    private static final double INFANT_RR_MS = 340;
    private static final double INFANT_SLOPE_RATIO = 0.55;
    private static final int STROKE_POINTS = 3;

    private static final class Shipped {
        static final LeadNetwork NETWORK = LeadNetwork.named("qrs-borders");
    }

    /** The borders, unless every lead is flat or missing at the R. */
    static Optional<QrsBorders> find(BeatWindow beat, Layout layout) {
        double step = (isFastAndSharp(beat, layout) ? INFANT_STEP_SECONDS : STEP_SECONDS) * layout.rateHz();
        List<float[]> leads = features(beat, step);
        if (leads.isEmpty()) {
            return Optional.empty();
        }
        float[] odds = Shipped.NETWORK.apply(leads);
        long before = Math.max(1, Math.round(median(odds, 0, POINTS_BEFORE_R) * step));
        long after = Math.max(1, Math.round(median(odds, POINTS_BEFORE_R, POINTS_AFTER_R) * step));
        return Optional.of(new QrsBorders(
                (int) Math.max(0, beat.r() - before), (int) Math.min(beat.length() - 1, beat.r() + after)));
    }

    public static List<float[]> features(BeatWindow beat, Layout layout) {
        return features(beat, STEP_SECONDS * layout.rateHz());
    }

    /** Whether the beat follows the last closely, and most of its steepest stroke is over in one ordinary step. */
    private static boolean isFastAndSharp(BeatWindow beat, Layout layout) {
        double nextRrMs = beat.nextR().isPresent()
                ? layout.milliseconds(beat.nextR().getAsInt() - beat.r())
                : Double.POSITIVE_INFINITY;
        if (beat.rrMs().orElse(nextRrMs) >= INFANT_RR_MS) {
            return false;
        }
        try (Scratch scratch = Scratch.open()) {
            double steepest = 0;
            double stroke = 0;
            for (double[] x : read(scratch, beat, STEP_SECONDS * layout.rateHz())) {
                int at = steepestPoint(x);
                if (rise(x, at) > steepest) {
                    steepest = rise(x, at);
                    stroke = Vectors.range(x, at - STROKE_POINTS, at + STROKE_POINTS + 2);
                }
            }
            return steepest > INFANT_SLOPE_RATIO * stroke;
        }
    }

    /** The leads that are neither flat nor missing at the R, at points this many samples apart. */
    private static List<double[]> read(Scratch scratch, BeatWindow beat, double step) {
        ResamplingGrid grid =
                new ResamplingGrid(beat.r() - POINTS_BEFORE_R * step, step, POINTS_BEFORE_R + POINTS_AFTER_R + 1);
        List<double[]> leads = new ArrayList<>();
        for (double[] lead : beat.leads()) {
            if (Double.isFinite(lead[beat.r()])) {
                int first = GapInterpolation.lastMissing(lead, beat.r()) + 1;
                int last = GapInterpolation.firstMissing(lead, beat.r(), beat.length()) - 1;
                double[] x = grid.read(scratch, lead, Math.max(1, step), first, last);
                if (steepest(x) > SILENT_UV) {
                    leads.add(x);
                }
            }
        }
        return leads;
    }

    private static List<float[]> features(BeatWindow beat, double step) {
        try (Scratch scratch = Scratch.open()) {
            List<double[]> leads = read(scratch, beat, step);
            double largest = 0;
            for (double[] x : leads) {
                largest = Math.max(largest, steepest(x));
            }
            List<float[]> features = new ArrayList<>(leads.size());
            for (double[] x : leads) {
                features.add(describe(x, largest));
            }
            return features;
        }
    }

    private static float[] describe(double[] x, double largest) {
        Features features = new Features(FEATURES);
        double steepest = steepest(x);
        double sign = 2 * x[POINTS_BEFORE_R] < x[POINTS_BEFORE_R - 4] + x[POINTS_BEFORE_R + 4] ? -1 : 1;
        double rough = 0;
        for (int i = 1; i <= POINTS_BEFORE_R + POINTS_AFTER_R; i++) {
            features.addSquashed(sign * (x[i] - x[i - 1]), 0.15 * steepest);
            rough += i > POINTS_BEFORE_R + 2 * CORE_POINTS ? Math.abs(x[i] - 2 * x[i - 1] + x[i - 2]) : 0;
        }
        features.addSquashed(rough, 0.5 * steepest);
        features.addRatio(steepest, largest);
        features.addRatio(Math.min(steepest, SLOPE_CEILING_UV), SLOPE_CEILING_UV);
        return features.values();
    }

    private static double steepest(double[] x) {
        return rise(x, steepestPoint(x));
    }

    private static int steepestPoint(double[] x) {
        int at = POINTS_BEFORE_R - CORE_POINTS;
        for (int i = at + 1; i < POINTS_BEFORE_R + CORE_POINTS; i++) {
            at = rise(x, i) > rise(x, at) ? i : at;
        }
        return at;
    }

    private static double rise(double[] x, int from) {
        return Math.abs(x[from + 1] - x[from]);
    }

    /** The median of a softmax, in steps from its first entry. */
    private static double median(float[] odds, int from, int count) {
        double top = odds[from];
        for (int i = 1; i < count; i++) {
            top = Math.max(top, odds[from + i]);
        }
        double[] upTo = new double[count + 1];
        for (int i = 0; i < count; i++) {
            upTo[i + 1] = upTo[i] + StrictMath.exp(odds[from + i] - top);
        }
        int at = 0;
        while (upTo[at + 1] < upTo[count] / 2) {
            at++;
        }
        return at - 0.5 + (upTo[count] / 2 - upTo[at]) / (upTo[at + 1] - upTo[at]);
    }
}
