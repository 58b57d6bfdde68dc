package org.isoline.dsp.delineation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.Scratch;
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

    private static final class Shipped {
        static final LeadNetwork NETWORK = LeadNetwork.named("qrs-borders");
    }

    /** The borders, unless every lead is flat or missing at the R. */
    static Optional<QrsBorders> find(BeatWindow beat, Layout layout) {
        List<float[]> leads = features(beat, layout);
        if (leads.isEmpty()) {
            return Optional.empty();
        }
        float[] odds = Shipped.NETWORK.apply(leads);
        double step = STEP_SECONDS * layout.rateHz();
        long before = Math.max(1, Math.round(median(odds, 0, POINTS_BEFORE_R) * step));
        long after = Math.max(1, Math.round(median(odds, POINTS_BEFORE_R, POINTS_AFTER_R) * step));
        return Optional.of(new QrsBorders(
                (int) Math.max(0, beat.r() - before), (int) Math.min(beat.length() - 1, beat.r() + after)));
    }

    public static List<float[]> features(BeatWindow beat, Layout layout) {
        try (Scratch scratch = Scratch.open()) {
            return features(scratch, beat, layout);
        }
    }

    private static List<float[]> features(Scratch scratch, BeatWindow beat, Layout layout) {
        double step = STEP_SECONDS * layout.rateHz();
        ResamplingGrid grid =
                new ResamplingGrid(beat.r() - POINTS_BEFORE_R * step, step, POINTS_BEFORE_R + POINTS_AFTER_R + 1);
        List<double[]> leads = new ArrayList<>();
        double largest = 0;
        for (double[] lead : beat.leads()) {
            if (Double.isFinite(lead[beat.r()])) {
                int first = GapInterpolation.lastMissing(lead, beat.r()) + 1;
                int last = GapInterpolation.firstMissing(lead, beat.r(), beat.length()) - 1;
                double[] x = grid.read(scratch, lead, Math.max(1, step), first, last);
                if (steepest(x) > SILENT_UV) {
                    leads.add(x);
                    largest = Math.max(largest, steepest(x));
                }
            }
        }
        List<float[]> features = new ArrayList<>(leads.size());
        for (double[] x : leads) {
            features.add(describe(x, largest));
        }
        return features;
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
        double steepest = 0;
        for (int i = POINTS_BEFORE_R - CORE_POINTS; i < POINTS_BEFORE_R + CORE_POINTS; i++) {
            steepest = Math.max(steepest, Math.abs(x[i + 1] - x[i]));
        }
        return steepest;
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
