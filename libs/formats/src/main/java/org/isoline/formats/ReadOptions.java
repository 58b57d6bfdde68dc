package org.isoline.formats;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * What the user says about how to read a file.
 *
 * @param leads names, or indices from 0; empty for every ECG channel
 * @param rateHz the file's rate, in place of what it says
 * @param unit the unit of the file's values, in place of what it says
 * @param resampleHz the rate to convert to
 * @param warnings takes one line for each fault that does not stop the reading
 */
public record ReadOptions(
        List<String> leads,
        OptionalDouble rateHz,
        Optional<Unit> unit,
        OptionalDouble resampleHz,
        Consumer<String> warnings) {
    public ReadOptions(List<String> leads, Consumer<String> warnings) {
        this(leads, OptionalDouble.empty(), Optional.empty(), OptionalDouble.empty(), warnings);
    }

    /** All ECG leads, and any warning is an error. */
    public static ReadOptions strict() {
        return new ReadOptions(List.of(), warning -> {
            throw new IllegalStateException(warning);
        });
    }

    public ReadOptions withLeads(List<String> chosen) {
        return new ReadOptions(chosen, rateHz, unit, resampleHz, warnings);
    }

    public ReadOptions withRate(double hz) {
        return new ReadOptions(leads, OptionalDouble.of(hz), unit, resampleHz, warnings);
    }

    public ReadOptions withUnit(Unit given) {
        return new ReadOptions(leads, rateHz, Optional.of(given), resampleHz, warnings);
    }

    public ReadOptions resampledTo(double hz) {
        return new ReadOptions(leads, rateHz, unit, OptionalDouble.of(hz), warnings);
    }
}
