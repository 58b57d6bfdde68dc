package org.isoline.formats.text;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.SampleClockFit;
import org.isoline.formats.channel.TimeAxis;

/**
 * The column that tells when each row was sampled, or which sample it is.
 *
 * @param counter it counts samples, and may wrap round
 */
record TimeColumn(int index, Notation notation, TimeAxis axis, boolean counter) {
    private static final double DAY = 86_400;
    private static final double HOUR = 3600;
    private static final double SLOWEST_UNNAMED_HZ = 10;

    /** Empty unless the values advance. */
    static Optional<TimeColumn> of(int index, Notation notation, Heading heading, List<String> cells) {
        double[] times = cells.stream()
                .mapToDouble(notation::parse)
                .filter(Double::isFinite)
                .toArray();
        double[] written = times.clone();
        double wrapped = 0;
        for (int i = 1; i < times.length; i++) {
            wrapped += wrap(notation, written[i] - written[i - 1]);
            times[i] += wrapped;
        }
        long back = IntStream.range(1, times.length)
                .filter(i -> times[i] < times[i - 1])
                .count();
        if (heading.isIndex() && notation != Notation.CLOCK) {
            long ones = IntStream.range(1, times.length)
                    .filter(i -> times[i] == times[i - 1] + 1)
                    .count();
            if (2 * ones >= times.length - 1) {
                double rateHz = heading.rateOfInterval().orElse(Double.NaN);
                return Optional.of(new TimeColumn(
                        index, notation, new TimeAxis(new SampleClockFit(1, 1.5, 0), rateHz, Optional.empty()), true));
            }
        }
        boolean named = heading.isTime() || notation == Notation.CLOCK;
        if (named
                ? back > 1 + times.length / 3
                : back > 0
                        || times.length < 3
                        || Arrays.stream(times).distinct().count() < 3 + times.length / 100) {
            return Optional.empty();
        }
        OptionalDouble unit = notation == Notation.CLOCK ? OptionalDouble.of(1) : Unit.secondsIn(heading.unit());
        return SampleClockFit.of(times)
                .map(fit -> unit.isPresent()
                        ? TimeAxis.inUnit(fit, unit.getAsDouble())
                        : heading.isIndex() ? TimeAxis.withoutRate(fit) : TimeAxis.withoutUnit(fit))
                // Intervals between beats have a unit of time too.
                .filter(axis -> named || !(axis.rateHz() < SLOWEST_UNNAMED_HZ))
                .map(axis -> new TimeColumn(index, notation, axis, false));
    }

    /** What a clock loses at midnight, or at the full hour if it shows no hours. */
    private static double wrap(Notation notation, double step) {
        return notation != Notation.CLOCK
                ? 0
                : step < -DAY / 2 && step > -DAY ? DAY : Math.abs(step + HOUR - 1) <= 1 ? HOUR : 0;
    }

    /** From one row's time to the next. A counter that wraps round goes on by one. */
    double step(double earlier, double later) {
        double step = later - earlier + wrap(notation, later - earlier);
        return counter && step <= 0 ? 1 : step;
    }
}
