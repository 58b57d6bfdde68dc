package org.isoline.formats.channel;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How a column of times advances, in that column's own unit.
 *
 * @param period the mean step from one sample to the next
 * @param longestStep a longer one is a gap
 * @param uncertainty how far the period may be off through rounding, as a share of it
 */
public record SampleClockFit(double period, double longestStep, double uncertainty) {
    /** Fits times that may be rounded, jittery, or broken by gaps. Empty if they do not advance. */
    public static Optional<SampleClockFit> of(double[] times) {
        double[] steps = IntStream.range(1, times.length)
                .mapToDouble(i -> times[i] - times[i - 1])
                .toArray();
        double[] forward = Arrays.stream(steps)
                .filter(step -> step > 0 && Double.isFinite(step))
                .sorted()
                .toArray();
        if (forward.length == 0) {
            return Optional.empty();
        }
        double tick = tick(times);
        double longest = longestStep(steps, forward, tick);
        int from = 0;
        int to = steps.length;
        // Where many rows share a time, only the rows at which it changes say when they were taken.
        boolean coarse = forward.length < 0.9 * steps.length;
        if (coarse) {
            while (steps[from] <= 0) {
                from++;
            }
            from++;
            while (steps[to - 1] <= 0) {
                to--;
            }
        }
        double span = 0;
        int count = 0;
        int runs = 1;
        for (int i = from; i < to; i++) {
            if (Math.abs(steps[i]) <= longest) {
                span += steps[i];
                count++;
            } else {
                runs++;
            }
        }
        return span > 0
                ? Optional.of(new SampleClockFit(span / count, longest, runs * Math.min(tick, span / count) / span))
                : Optional.empty();
    }

    private static double longestStep(double[] steps, double[] forward, double tick) {
        double median = forward[(forward.length - 1) / 2];
        double slack = Math.max(1.01 * tick, median / 4);
        double[] usual = Arrays.stream(steps)
                .filter(step -> Math.abs(step - median) <= slack)
                .toArray();
        long early = Arrays.stream(steps).filter(step -> step < median - slack).count();
        if (median > 1.5 * tick && usual.length >= 0.6 * steps.length && early <= steps.length / 200) {
            return 1.51 * Arrays.stream(usual).average().orElse(median);
        }
        // The clock is coarse, or stamps the samples as they arrive. A gap must then stand out from nearly all steps.
        double nearlyLongest = forward[Math.max(0, forward.length - 1 - Math.max(2, forward.length / 100))];
        return nearlyLongest * (nearlyLongest < 2.5 * tick ? 1.25 : 3);
    }

    /** The last decimal place that the times use. */
    private static double tick(double[] times) {
        double noise = 4 * Math.ulp(Arrays.stream(times).map(Math::abs).max().orElse(0));
        for (int decimals = 0; decimals < 12; decimals++) {
            double tick = StrictMath.pow(10, -decimals);
            if (Arrays.stream(times).allMatch(t -> Math.abs(t - Math.rint(t / tick) * tick) <= noise + tick * 1e-6)) {
                return Math.max(tick, noise);
            }
        }
        return noise;
    }

    /** The roundest rate that the times allow. */
    public double rateHz(double secondsPerUnit) {
        double rate = 1 / (period * secondsPerUnit);
        for (double scale : new double[] {0.1, 1, 10, 100}) {
            double round = scale < 1 ? Math.rint(rate * scale) * 10 : Math.rint(rate * scale) / scale;
            if (round > 0 && Math.abs(round - rate) <= rate * uncertainty) {
                return round;
            }
        }
        return rate < 1 ? rate : Math.rint(rate * 1000) / 1000;
    }

    /** The seconds in the one unit, of s, ms, µs and ns, that gives a rate at which an ECG can be recorded. */
    public OptionalDouble plausibleUnit() {
        return DoubleStream.of(1, 1e-3, 1e-6, 1e-9)
                .filter(unit -> 1 / (period * unit) >= 20 && 1 / (period * unit) < 20_000)
                .findFirst();
    }
}
