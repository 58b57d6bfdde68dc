package org.isoline.evaluation.filter;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One real beat that starts and ends on zero, with its QRS complex from {@code onset} to {@code qrsEnd}. */
@SuppressWarnings("ArrayRecordComponent")
record ModelBeat(double[] microvolts, int onset, int qrsEnd) {
    /** The samples at which beats start at 70 a minute. */
    static int[] steady(double seconds) {
        return IntStream.iterate(0, k -> k + 1)
                .map(k -> Ludb.samples(k * 60.0 / 70))
                .takeWhile(start -> start < Ludb.samples(seconds))
                .toArray();
    }

    /** Those of a rate that swings between 55 and 80 a minute over 40 s, with 3 % jitter. */
    static int[] varying(double seconds, long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        return DoubleStream.iterate(0, t -> t < seconds, t -> {
                    double bpm = 67.5 + 12.5 * StrictMath.sin(2 * Math.PI * t / 40);
                    return t + 60 / bpm * (1 + 0.03 * random.nextGaussian());
                })
                .mapToInt(Ludb::samples)
                .toArray();
    }

    /** This beat at each of these samples, on a true isoline. */
    float[] train(int[] starts, double seconds) {
        float[] train = new float[Ludb.samples(seconds)];
        for (int start : starts) {
            addTo(train, start);
        }
        return train;
    }

    void addTo(float[] train, int start) {
        for (int i = 0; i < microvolts.length && start + i < train.length; i++) {
            train[start + i] += (float) microvolts[i];
        }
    }

    /** The level 60 ms after the QRS complex against the PQ segment, each a mean over 20 ms. */
    double stLevel(float[] train, int start) {
        return mean(train, start + qrsEnd + Ludb.samples(0.05)) - pqLevel(train, start);
    }

    /** The largest deflection of the QRS complex from the PQ segment. */
    double rHeight(float[] train, int start) {
        double level = pqLevel(train, start);
        return IntStream.rangeClosed(start + onset, start + qrsEnd)
                .mapToDouble(i -> Math.abs(train[i] - level))
                .max()
                .orElseThrow();
    }

    /** With the ST segment raised: the shift sets in over the QRS complex's last 20 ms, and fades over the T wave. */
    ModelBeat withStShift(double shiftUv) {
        int rise = Ludb.samples(0.02);
        int fall = Math.max(rise, microvolts.length - qrsEnd - Ludb.samples(0.1));
        double[] shifted = new double[microvolts.length];
        Arrays.setAll(shifted, i -> {
            double share = Math.min((double) (i - qrsEnd + rise) / rise, (double) (shifted.length - 1 - i) / fall);
            return microvolts[i] + shiftUv * Math.max(0, Math.min(1, share));
        });
        return new ModelBeat(shifted, onset, qrsEnd);
    }

    private double pqLevel(float[] train, int start) {
        return mean(train, start + onset - Ludb.samples(0.02));
    }

    private static double mean(float[] x, int from) {
        return IntStream.range(from, from + Ludb.samples(0.02))
                .mapToDouble(i -> x[i])
                .average()
                .orElseThrow();
    }
}
