package org.isoline.dsp.block;

import java.util.Arrays;

/** Loops over the first {@code n} values of arrays, in the form that the JIT vectorises. */
public final class Vectors {
    private Vectors() {}

    /** y += factor x. */
    public static void addScaled(double[] y, double[] x, double factor, int n) {
        for (int i = 0; i < n; i++) {
            y[i] += factor * x[i];
        }
    }

    /** y *= factor. */
    public static void scale(double[] y, double factor, int n) {
        for (int i = 0; i < n; i++) {
            y[i] *= factor;
        }
    }

    /** y *= x. */
    public static void multiply(double[] y, double[] x, int n) {
        for (int i = 0; i < n; i++) {
            y[i] *= x[i];
        }
    }

    /** Makes {@code history}, oldest first, hold the latest values after {@code x} has come. */
    public static void shiftIn(double[] history, double[] x, int n) {
        int fresh = Math.min(n, history.length);
        System.arraycopy(history, fresh, history, 0, history.length - fresh);
        System.arraycopy(x, n - fresh, history, history.length - fresh, fresh);
    }

    /** In the order of the index; how a stream sums is up to the JDK's version. */
    public static double sum(double[] x) {
        double sum = 0;
        for (double value : x) {
            sum += value;
        }
        return sum;
    }

    /** The largest value less the smallest. */
    public static double range(double[] x) {
        double low = x[0];
        double high = x[0];
        for (double value : x) {
            low = Math.min(low, value);
            high = Math.max(high, value);
        }
        return high - low;
    }

    /** The sum of x y, in the order of the index. */
    public static double dot(double[] x, double[] y, int n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += x[i] * y[i];
        }
        return sum;
    }

    /** Where an index lands if {@code length} values are mirrored about their first and their last, again and again. */
    public static int mirrored(int index, int length) {
        if (index >= 0 && index < length) {
            return index;
        }
        int period = Math.max(1, 2 * (length - 1));
        int phase = Math.floorMod(index, period);
        return Math.min(phase, period - phase);
    }

    /** A copy with the last value first. */
    public static double[] reversed(double[] x) {
        double[] reversed = new double[x.length];
        Arrays.setAll(reversed, i -> x[x.length - 1 - i]);
        return reversed;
    }

    /** The median of the values from {@code from} up to, and without, {@code to}. */
    public static double median(double[] x, int from, int to) {
        double[] sorted = Arrays.copyOfRange(x, from, to);
        Arrays.sort(sorted);
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
