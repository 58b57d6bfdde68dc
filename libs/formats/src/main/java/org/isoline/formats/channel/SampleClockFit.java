package org.isoline.formats.channel;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How a column of times advances, in that column's own unit.
 *
 * @param period the mean step from one sample to the next
 * @param longestStep a longer one is a gap
 * @param uncertainty how far the period may be off through rounding and jitter, as a share of it
 */
public record SampleClockFit(double period, double longestStep, double uncertainty) {
    /** No packet is stamped earlier than this many samples. A longer step back is another recording. */
    private static final int MAX_JITTER_SAMPLES = 250;
    /** If the packets' times are further from the steps within them, packets are lost or repeated. */
    private static final double MAX_CLOCK_ERROR = 0.03;

    /** The roundest rate that an interval allows, as far as its digits can say: 2.777778 ms is 360 Hz. */
    public static double rateOfInterval(double interval, double secondsPerUnit) {
        BigDecimal written = BigDecimal.valueOf(interval).stripTrailingZeros();
        double uncertainty = written.precision() < 4 ? 0 : written.ulp().doubleValue() / interval;
        return new SampleClockFit(interval, interval, Math.max(1e-12, uncertainty)).rateHz(secondsPerUnit);
    }

    /** Whether each time is its sample's own, and not that of a coarse clock or of a packet's arrival. */
    public boolean isEven() {
        return longestStep < 2 * period;
    }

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
        double median = forward[(forward.length - 1) / 2];
        double slack = Math.max(1.01 * tick, median / 4);
        DoubleSummaryStatistics usual = Arrays.stream(steps)
                .filter(step -> Math.abs(step - median) <= slack)
                .summaryStatistics();
        boolean steady = usual.getCount() >= 0.6 * steps.length;
        double jitter = steady ? jitter(steps, median, slack) : 0;
        double longest = steady && median > 1.5 * tick ? 1.51 * usual.getAverage() : longestArrivalStep(forward, tick);
        longest = Math.max(longest, median + jitter);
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
        if (!(span > 0)) {
            return Optional.empty();
        }
        double rounding = runs * Math.min(tick, span / count) / span;
        // Within packets the steps are the device's own. They are kept unless the packets' times correct them a little.
        double own = Arrays.stream(steps)
                .filter(step -> Math.abs(step - median) <= 1.01 * tick)
                .average()
                .orElse(median);
        double apart = Math.abs(own * count - span);
        if (jitter > 0
                && (apart > MAX_CLOCK_ERROR * span + runs * jitter
                        || (tick < median / 100 && apart <= runs * jitter))) {
            return Optional.of(new SampleClockFit(own, longest, Math.max(rounding, Math.min(tick / median, 1e-4))));
        }
        double stamping = steady ? jitter : coarse ? 0 : longest - median;
        return Optional.of(new SampleClockFit(span / count, longest, rounding + stamping / 2 / span));
    }

    /**
     * How late a packet may be stamped. Lost samples only ever lengthen a step, so the steps that are too short show
     * the jitter; the fewer there are, the more is allowed for those not seen.
     */
    private static double jitter(double[] steps, double median, double slack) {
        DoubleSummaryStatistics early = Arrays.stream(steps)
                .map(step -> median - step)
                .filter(by -> by > slack && by <= Math.min(MAX_JITTER_SAMPLES, steps.length / 4) * median)
                .summaryStatistics();
        return early.getCount() == 0 ? 0 : early.getMax() * Math.min(2.5, 1 + 3 / Math.sqrt((double) early.getCount()));
    }

    /** The clock is coarse, or stamps the samples as they arrive. A gap must then stand out from nearly all steps. */
    private static double longestArrivalStep(double[] forward, double tick) {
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
