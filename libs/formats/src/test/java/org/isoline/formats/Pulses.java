package org.isoline.formats;

import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A made-up ECG in whole microvolts, with a QRS of 1,000 every 200 samples, and tables of it. */
public final class Pulses {
    private Pulses() {}

    public static int at(int sample) {
        return Math.max(0, 1000 - 200 * Math.abs(sample % 200 - 100)) + sample * 7 % 23 - 11;
    }

    public static float[] first(int count) {
        float[] values = new float[count];
        IntStream.range(0, count).forEach(i -> values[i] = at(i));
        return values;
    }

    /** Asserts that the first lead is this ECG, but for rounding. */
    public static void assertIn(Read read, int count) {
        read.assertLead(0, IntStream.range(0, count).mapToDouble(Pulses::at).toArray(), 1e-3);
    }

    public static String millivolts(int sample) {
        return String.format(Locale.ROOT, "%.4f", at(sample) / 1000.0);
    }

    public static String joined(int count, String between, IntFunction<Object> item) {
        return IntStream.range(0, count).mapToObj(item).map(String::valueOf).collect(Collectors.joining(between));
    }

    public static String rows(int count, IntFunction<Object> row) {
        return joined(count, "\n", row) + "\n";
    }
}
