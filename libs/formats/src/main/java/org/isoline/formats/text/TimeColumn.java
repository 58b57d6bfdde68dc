package org.isoline.formats.text;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.formats.channel.SampleClockFit;

/**
 * The column that tells when each row was sampled, or which sample it is.
 *
 * @param rateHz NaN if the column cannot tell
 * @param counter it counts samples, and may wrap round
 * @param assumedUnit the unit that was taken as the only plausible one, where the file names none
 */
record TimeColumn(
        int index,
        Notation notation,
        SampleClockFit pace,
        double rateHz,
        boolean counter,
        Optional<String> assumedUnit) {
    private static final double DAY = 86_400;
    private static final double HOUR = 3600;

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
                return Optional.of(
                        new TimeColumn(index, notation, new SampleClockFit(1, 1.5, 0), rateHz, true, Optional.empty()));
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
        return SampleClockFit.of(times).map(pace -> paced(index, notation, heading, pace));
    }

    private static TimeColumn paced(int index, Notation notation, Heading heading, SampleClockFit pace) {
        OptionalDouble stated = notation == Notation.CLOCK ? OptionalDouble.of(1) : Heading.secondsIn(heading.unit());
        if (stated.isPresent()) {
            return new TimeColumn(index, notation, pace, pace.rateHz(stated.getAsDouble()), false, Optional.empty());
        }
        // Steps of 1 may be milliseconds at 1000 Hz, or sample numbers at any rate.
        OptionalDouble unit = pace.period() == 1 || heading.isIndex() ? OptionalDouble.empty() : pace.plausibleUnit();
        Optional<String> assumed = Stream.of("ms", "µs", "ns")
                .filter(name -> Heading.secondsIn(name).equals(unit))
                .findFirst();
        return new TimeColumn(
                index, notation, pace, unit.isPresent() ? pace.rateHz(unit.getAsDouble()) : Double.NaN, false, assumed);
    }

    /** What a clock loses at midnight, or at the full hour if it shows no hours. */
    private static double wrap(Notation notation, double step) {
        return notation != Notation.CLOCK
                ? 0
                : step < -DAY / 2 && step > -DAY ? DAY : Math.abs(step + HOUR - 1) <= 1 ? HOUR : 0;
    }

    /** The samples from one row to the next: 1 unless there is a gap, and 0 if time goes back. */
    double samplesBetween(double earlier, double later) {
        double step = later - earlier + wrap(notation, later - earlier);
        if (step < -pace.longestStep() && !counter) {
            return 0;
        }
        return step > pace.longestStep() ? Math.rint(step / pace.period()) : 1;
    }
}
