package org.isoline.dsp.pacing;

import org.isoline.dsp.value.Layout;

/** A pulse's recharge tail: an exponential from a sample on, and the root mean square by which the signal departs from it. */
record Tail(int start, double uv, double decay, double misfitUv) {
    private static final double LONGEST_TIME_CONSTANT_SECONDS = 0.04;
    private static final double CLOSE_FIT_UV = 12;
    private static final double LOOSE_FIT_RATIO = 0.2;

    static Tail none(int start) {
        return new Tail(start, 0, 0, Double.POSITIVE_INFINITY);
    }

    /** The exponential that has the signal's sums over two stretches of {@code half} samples. */
    static Tail fit(double[] x, int start, int half, Layout layout) {
        double first = 0;
        double second = 0;
        for (int i = start; i < start + half; i++) {
            first += x[i];
            second += x[i + half];
        }
        double decay = StrictMath.pow(Math.max(1e-3, second / first), 1.0 / half);
        if (!(decay < 1 - 1 / (LONGEST_TIME_CONSTANT_SECONDS * layout.rateHz()))) {
            return none(start);
        }
        return of(x, start, 2 * half, first * (1 - decay) / (1 - StrictMath.pow(decay, half)), decay);
    }

    /** This exponential, with its misfit over {@code length} samples. */
    static Tail of(double[] x, int start, int length, double uv, double decay) {
        double squares = 0;
        double expected = uv;
        for (int i = start; i < start + length; i++, expected *= decay) {
            squares += (x[i] - expected) * (x[i] - expected);
        }
        return new Tail(start, uv, decay, Math.sqrt(squares / length));
    }

    boolean fitsClosely() {
        return misfitUv < CLOSE_FIT_UV;
    }

    /** This tail, or none if the signal is not even roughly like it. */
    Tail ifItFitsLoosely() {
        return misfitUv < LOOSE_FIT_RATIO * Math.abs(uv) ? this : none(start);
    }

    /** The same curve, from another sample on. */
    Tail from(int sample) {
        return new Tail(sample, uv == 0 ? 0 : uv * StrictMath.pow(decay, sample - start), decay, misfitUv);
    }
}
