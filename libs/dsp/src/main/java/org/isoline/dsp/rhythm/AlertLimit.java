package org.isoline.dsp.rhythm;

import java.util.Locale;
import org.isoline.dsp.method.Parameter;

/** A threshold of the alerts. One line here makes it a parameter of the step, and a setting. Stored by name. */
@SuppressWarnings("ImmutableEnumChecker") // A parameter does not change.
public enum AlertLimit {
    ASYSTOLE_SECONDS("asystoleSeconds", 4, 2, 30, "asystole after this long without a beat"),
    BRADYCARDIA_BPM("bradycardiaBpm", 50, 15, 120, "bradycardia under this rate"),
    TACHYCARDIA_BPM("tachycardiaBpm", 130, 60, 350, "tachycardia over this rate"),
    LONG_QTC_MS("longQtcMs", 500, 400, 800, "long QTc over this");

    private final Parameter parameter;

    AlertLimit(String name, double defaultValue, double min, double max, String summary) {
        parameter = Parameter.number(name, defaultValue, min, max, summary).inheriting();
    }

    public Parameter parameter() {
        return parameter;
    }

    /** Such as {@code alerts.long-qtc-ms}. */
    public String setting() {
        return "alerts." + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
