package org.isoline.dsp.delineation;

import org.isoline.dsp.TEnd;

/**
 * The peak and the direction of a T wave whose end is known.
 *
 * @param height how far the wave stands out from the line through its borders
 */
record TShape(int peak, double height, TEnd.Polarity polarity) {
    private static final double SECOND_PHASE = 0.45;

    static TShape of(double[] x, int from, int end) {
        int top = from;
        int bottom = from;
        double above = 0;
        double below = 0;
        for (int i = from + 1; i < end; i++) {
            double over = x[i] - x[from] - (x[end] - x[from]) * (i - from) / (end - from);
            top = over > above ? i : top;
            bottom = -over > below ? i : bottom;
            above = Math.max(above, over);
            below = Math.max(below, -over);
        }
        top = climb(x, top, 1, from, end);
        bottom = climb(x, bottom, -1, from, end);
        // A sagging ST segment bends the wave too. A phase must also pass the levels at both borders.
        double up = Math.min(above, x[top] - Math.max(x[from], x[end]));
        double down = Math.min(below, Math.min(x[from], x[end]) - x[bottom]);
        boolean positive = Math.max(up, down) > 0 ? up >= down : above >= below;
        TEnd.Polarity polarity = positive ? TEnd.Polarity.POSITIVE : TEnd.Polarity.NEGATIVE;
        return new TShape(
                positive ? top : bottom,
                Math.max(above, below),
                Math.min(up, down) > SECOND_PHASE * Math.max(0, Math.max(up, down))
                        ? TEnd.Polarity.BIPHASIC
                        : polarity);
    }

    /** The nearest turning point of the wave itself, if it has one; a sloping line through the borders shifts it. */
    private static int climb(double[] x, int start, int sign, int from, int end) {
        int step = start < end && sign * (x[start + 1] - x[start]) > 0 ? 1 : -1;
        int at = start;
        while (at > from && at < end && sign * (x[at + step] - x[at]) > 0) {
            at += step;
        }
        return at > from && at < end ? at : start;
    }
}
