package org.isoline.formats.result;

import java.util.Locale;

/** What {@code --write} can ask for. */
public enum Product {
    RAW,
    FILTERED,
    AVERAGED,
    BEATS,
    TEMPLATES,
    ALERTS,
    VITALS,
    REPORT;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
