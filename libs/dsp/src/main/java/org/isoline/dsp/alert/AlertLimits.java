package org.isoline.dsp.alert;

/** Where the alerts are raised. */
public record AlertLimits(double asystoleSeconds, double bradycardiaBpm, double tachycardiaBpm, double longQtcMs) {
    public static final AlertLimits DEFAULT = new AlertLimits(4, 50, 130, 500);
}
