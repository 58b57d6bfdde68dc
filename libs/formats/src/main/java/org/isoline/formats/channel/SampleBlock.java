package org.isoline.formats.channel;

import java.util.Arrays;

/**
 * Consecutive samples.
 *
 * @param values one array for each channel, all of one length; NaN is a missing sample
 */
@SuppressWarnings("ArrayRecordComponent")
public record SampleBlock(long firstSample, double[][] values) {
    public int length() {
        return values[0].length;
    }

    public long endSample() {
        return firstSample + length();
    }

    /** Arrays in which every sample is missing. */
    public static double[][] missing(int channels, int length) {
        double[][] values = new double[channels][length];
        for (double[] channel : values) {
            Arrays.fill(channel, Double.NaN);
        }
        return values;
    }

    /** Brings a slower channel to this length by repeating its samples. */
    public static double[] held(double[] values, int length) {
        if (values.length == length) {
            return values;
        }
        double[] held = new double[length];
        for (int i = 0; i < length; i++) {
            held[i] = values[(int) ((long) i * values.length / length)];
        }
        return held;
    }
}
