package org.isoline.dsp.filter;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.isoline.dsp.Results;
import org.isoline.simulator.Patient;

/** Made-up signals, and the filters' answers to them. */
final class Signals {
    private Signals() {}

    static float[] of(double seconds, double rateHz, DoubleUnaryOperator atSeconds) {
        float[] x = new float[(int) (seconds * rateHz)];
        for (int i = 0; i < x.length; i++) {
            x[i] = (float) atSeconds.applyAsDouble(i / rateHz);
        }
        return x;
    }

    static float[] plus(float[] x, double rateHz, DoubleUnaryOperator atSeconds) {
        float[] sum = x.clone();
        for (int i = 0; i < x.length; i++) {
            sum[i] += (float) atSeconds.applyAsDouble(i / rateHz);
        }
        return sum;
    }

    static DoubleUnaryOperator sine(double amplitudeUv, double hz) {
        return t -> amplitudeUv * Math.sin(2 * Math.PI * hz * t + 1);
    }

    static float[] ecg(Patient patient, double seconds, double rateHz) {
        return patient.rateHz(rateHz).leads(1).simulate().next((int) (seconds * rateHz))[0];
    }

    static float[] filtered(String spec, double rateHz, float[] x) {
        return Results.lead(Results.of(spec + ";qrs=none", rateHz, new float[][] {x}).filtered, 0);
    }

    /** The largest difference between two signals from one time up to another. */
    static double distance(float[] x, float[] y, double rateHz, double fromSeconds, double toSeconds) {
        return IntStream.range((int) (fromSeconds * rateHz), (int) (toSeconds * rateHz))
                .mapToDouble(i -> Math.abs((double) x[i] - y[i]))
                .max()
                .orElseThrow();
    }
}
