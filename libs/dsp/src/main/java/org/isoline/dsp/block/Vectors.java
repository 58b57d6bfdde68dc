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
    public static double sum(double[] x, int n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += x[i];
        }
        return sum;
    }

    /** The largest value less the smallest, from {@code from} up to, and without, {@code to}. */
    public static double range(double[] x, int from, int to) {
        double low = x[from];
        double high = x[from];
        for (int i = from + 1; i < to; i++) {
            low = Math.min(low, x[i]);
            high = Math.max(high, x[i]);
        }
        return high - low;
    }

    /** The largest of the values from {@code from} up to, and without, {@code to}. */
    public static double max(double[] x, int from, int to) {
        double max = x[from];
        for (int i = from + 1; i < to; i++) {
            max = Math.max(max, x[i]);
        }
        return max;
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

    /** The median of the values from {@code from} up to, and without, {@code to}. None may be NaN. */
    public static double median(double[] x, int from, int to) {
        try (Scratch scratch = Scratch.open()) {
            int n = to - from;
            double[] values = scratch.array(n);
            System.arraycopy(x, from, values, 0, n);
            select(values, n, n / 2);
            return n % 2 == 1 ? values[n / 2] : (max(values, 0, n / 2) + values[n / 2]) / 2;
        }
    }

    /** The median of those values that are finite, or NaN if there is none. It overwrites x. */
    public static double medianOfFinite(double[] x, int n) {
        int known = 0;
        for (int i = 0; i < n; i++) {
            if (Double.isFinite(x[i])) {
                x[known++] = x[i];
            }
        }
        return known == 0 ? Double.NaN : median(x, 0, known);
    }

    /** Hoare's selection: puts the value of this rank in its place, with none larger before it. */
    private static void select(double[] x, int n, int rank) {
        int low = 0;
        int high = n - 1;
        while (low < high) {
            double pivot = x[rank];
            int left = low;
            int right = high;
            while (left <= right) {
                while (x[left] < pivot) {
                    left++;
                }
                while (x[right] > pivot) {
                    right--;
                }
                if (left <= right) {
                    double swapped = x[left];
                    x[left++] = x[right];
                    x[right--] = swapped;
                }
            }
            low = right < rank ? left : low;
            high = left > rank ? right : high;
        }
    }
}
