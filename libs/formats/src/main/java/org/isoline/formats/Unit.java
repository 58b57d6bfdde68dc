package org.isoline.formats;

import java.util.Locale;
import java.util.Optional;

/** A unit of voltage. */
public enum Unit {
    MICROVOLT(1),
    MILLIVOLT(1e3),
    VOLT(1e6);

    private final double microvolts;

    Unit(double microvolts) {
        this.microvolts = microvolts;
    }

    public double microvolts() {
        return microvolts;
    }

    public static Optional<Unit> named(String symbol) {
        return switch (symbol.strip().toLowerCase(Locale.ROOT)) {
            case "uv", "µv", "μv" -> Optional.of(MICROVOLT);
            case "mv" -> Optional.of(MILLIVOLT);
            case "v" -> Optional.of(VOLT);
            default -> Optional.empty();
        };
    }
}
