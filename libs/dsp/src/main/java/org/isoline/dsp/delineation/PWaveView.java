package org.isoline.dsp.delineation;

import org.isoline.dsp.network.Features;

/**
 * One lead before a QRS complex, smoothed, beside the same stretch of the beats before. A P wave comes back at the same
 * place, and the waves of atrial fibrillation and noise do not.
 */
final class PWaveView {
    static final int FEATURES = 35;

    private static final int[] KNOTS = {-14, -10, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 8, 11};
    private static final int[] USUAL_KNOTS = {-10, -7, -5, -3, -1, 1, 3, 5, 7, 10};
    private static final int HALF_WIDTH = 6;
    /** The points before the QRS onset in which most P waves lie. */
    private static final int USUAL_SPAN = 22;

    private static final double FLOOR_UV = 10;
    private static final double SMALLEST_WAVE_UV = 20;
    private static final double TYPICAL_UV = 100;

    private final double[] x;
    private final double[] usual;
    private final int last;
    private final double size;
    private final double roughness;
    private final double likeness;

    /** Both arrays hold points of the same grid, of which {@code last} is the QRS onset. */
    PWaveView(double[] x, double[] usual, int first, int last) {
        this.x = x;
        this.usual = usual;
        this.last = last;
        int from = Math.max(Math.max(2, first), last - USUAL_SPAN);
        size = range(from, last) + FLOOR_UV;
        double sum = 0;
        for (int i = from; i < last - 2; i++) {
            sum += Math.abs(x[i - 2] - 4 * x[i - 1] + 6 * x[i] - 4 * x[i + 1] + x[i + 2]);
        }
        roughness = sum / Math.max(1, last - 2 - from);
        likeness = likeness(last - USUAL_SPAN, last - 2);
    }

    /** In microvolts. */
    double size() {
        return size;
    }

    boolean isFlat() {
        return size < FLOOR_UV + 1;
    }

    /** Whether anything in it is as tall as the lowest P wave that can be read. */
    boolean showsAWave() {
        return size > FLOOR_UV + SMALLEST_WAVE_UV;
    }

    /** From -1 to 1: how like the earlier beats this one is, where most P waves lie. */
    double likeness() {
        return likeness;
    }

    void describe(int at, double largestSize, double steadiness, Features features) {
        double bulge = read(x, at - 1) + read(x, at + 1) - read(x, at - HALF_WIDTH) - read(x, at + HALF_WIDTH);
        double usualBulge = 2 * read(usual, at) - read(usual, at - HALF_WIDTH) - read(usual, at + HALF_WIDTH);
        double sign = bulge + usualBulge < 0 ? -1 : 1;
        double own = range(at - HALF_WIDTH, at + HALF_WIDTH) + FLOOR_UV;
        for (int i = 1; i < KNOTS.length; i++) {
            features.addSquashed(sign * (read(x, at + KNOTS[i]) - read(x, at + KNOTS[i - 1])), 0.25 * own);
        }
        for (int i = 1; i < USUAL_KNOTS.length; i++) {
            double step = read(usual, at + USUAL_KNOTS[i]) - read(usual, at + USUAL_KNOTS[i - 1]);
            features.addSquashed(sign * step, 0.4 * own);
        }
        features.add(sign);
        features.addRatio(own, TYPICAL_UV);
        features.addRatio(own, size);
        features.addRatio(size, largestSize);
        features.addSquashed(roughness, 0.1 * own);
        features.addSquashed(sign * (read(x, at) - x[last]), own);
        features.add(likeness(at - HALF_WIDTH - 1, at + HALF_WIDTH + 1));
        features.add(likeness());
        features.add(steadiness);
    }

    /** Twice the product of the two slopes over the sum of their squares, so that the size counts too. */
    private double likeness(int from, int to) {
        double product = 0;
        double squares = 1;
        for (int i = Math.max(2, from); i <= Math.min(to, last); i++) {
            double own = x[i] - x[i - 2];
            double earlier = usual[i] - usual[i - 2];
            product += own * earlier;
            squares += own * own + earlier * earlier;
        }
        return 2 * product / squares;
    }

    private double range(int from, int to) {
        double lowest = read(x, from);
        double highest = lowest;
        for (int i = Math.max(0, from); i <= Math.min(to, last); i++) {
            lowest = x[i] < lowest ? x[i] : lowest;
            highest = x[i] > highest ? x[i] : highest;
        }
        return highest - lowest;
    }

    private double read(double[] points, int at) {
        return points[Math.max(0, Math.min(last, at))];
    }
}
