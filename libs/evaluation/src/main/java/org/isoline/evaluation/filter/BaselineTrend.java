package org.isoline.evaluation.filter;

import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The slow disturbances of the study on baseline wander, over 10 s. */
enum BaselineTrend {
    LINEAR,
    GAUSSIAN,
    PEAK,
    KNEE,
    SINE;

    private static final double SECONDS = 10;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The gain on a steady train less its mean. Unlike elsewhere, powers are mean squares: an offset is an error. */
    double gain(ModelBeat beat, double snrDb, Candidate candidate) {
        float[] train = beat.train(ModelBeat.steady(SECONDS), SECONDS);
        int n = train.length;
        double mean = IntStream.range(0, n).mapToDouble(i -> train[i]).average().orElseThrow();
        IntToDoubleFunction clean = i -> train[i] - mean;
        IntToDoubleFunction trend = i -> at((double) i / Ludb.RATE_HZ);
        double scale = Math.sqrt(power(clean, 0, n) / power(trend, 0, n) / StrictMath.pow(10, snrDb / 10));
        float[] noisy = new float[n];
        for (int i = 0; i < n; i++) {
            noisy[i] = (float) (clean.applyAsDouble(i) + scale * trend.applyAsDouble(i));
        }
        float[] output = candidate.filter(noisy, Ludb.RATE_HZ);
        int margin = Ludb.samples(1);
        double error = power(i -> output[i] - clean.applyAsDouble(i), margin, n - margin);
        return 10 * StrictMath.log10(power(clean, margin, n - margin) / error) - snrDb;
    }

    private double at(double t) {
        return switch (this) {
            case LINEAR -> t;
            case GAUSSIAN -> StrictMath.exp(-(t - 5) * (t - 5) / (2 * 1.5 * 1.5));
            case PEAK -> 5 - Math.abs(t - 5);
            case KNEE -> Math.max(0, t - 5);
            case SINE -> StrictMath.sin(2 * Math.PI * 0.2 * t);
        };
    }

    private static double power(IntToDoubleFunction x, int from, int to) {
        return IntStream.range(from, to)
                .mapToDouble(x)
                .map(v -> v * v)
                .average()
                .orElseThrow();
    }
}
