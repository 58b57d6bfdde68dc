package org.isoline.formats.channel;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.isoline.dsp.value.Decimals;

/**
 * What a column of times says about the rate.
 *
 * @param rateHz NaN if it cannot tell
 * @param assumedUnit the unit that was taken as the only plausible one, where the file names none
 */
public record TimeAxis(SampleClockFit fit, double rateHz, Optional<String> assumedUnit) {
    /** Two rates that are closer than this share are the same one, rounded. */
    private static final double SAME_RATE = 2e-4;

    private static final Map<Double, String> SMALL_UNITS = Map.of(1e-3, "ms", 1e-6, "µs", 1e-9, "ns");

    public static TimeAxis inUnit(SampleClockFit fit, double seconds) {
        return new TimeAxis(fit, fit.rateHz(seconds), Optional.empty());
    }

    public static TimeAxis withoutRate(SampleClockFit fit) {
        return new TimeAxis(fit, Double.NaN, Optional.empty());
    }

    public static TimeAxis withoutUnit(SampleClockFit fit) {
        // Steps of 1 may be milliseconds at 1000 Hz, or sample numbers at any rate.
        OptionalDouble unit = fit.period() == 1 ? OptionalDouble.empty() : fit.plausibleUnit();
        return unit.isEmpty()
                ? withoutRate(fit)
                : new TimeAxis(
                        fit, fit.rateHz(unit.getAsDouble()), Optional.ofNullable(SMALL_UNITS.get(unit.getAsDouble())));
    }

    /**
     * The rate of a file that may state one too. Even times win, as they are measured; times of arrival do not.
     *
     * @param statedHz NaN if the file states none
     * @param column what a warning calls the times
     */
    public double rateHz(double statedHz, String column, Consumer<String> warnings) {
        if (Double.isNaN(statedHz)) {
            assumedUnit.ifPresent(unit -> warnings.accept(column + " has no unit, and is taken as time in " + unit
                    + "; if the rate is wrong, pass --rate HZ"));
            return rateHz;
        }
        if (!(Math.abs(rateHz / statedHz - 1) > SAME_RATE + 2 * fit.uncertainty())) {
            return statedHz;
        }
        double taken = fit.isEven() ? rateHz : statedHz;
        warnings.accept("states " + Decimals.plain(statedHz) + " Hz, but the times in " + column + " give "
                + Decimals.plain(rateHz) + " Hz; " + Decimals.plain(taken)
                + " Hz is taken, and if that is wrong, pass --rate "
                + Decimals.plain(fit.isEven() ? statedHz : rateHz));
        return taken;
    }
}
