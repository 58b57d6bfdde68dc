package org.isoline.dsp.delineation;

/** QT as it would be at 60 bpm. */
public final class QtCorrection {
    private QtCorrection() {}

    public static double fridericia(double qtMs, double rrMs) {
        return qtMs / StrictMath.cbrt(rrMs / 1000);
    }

    public static double bazett(double qtMs, double rrMs) {
        return qtMs / Math.sqrt(rrMs / 1000);
    }
}
