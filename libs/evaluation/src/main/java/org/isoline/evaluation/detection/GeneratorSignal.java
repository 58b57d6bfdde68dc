package org.isoline.evaluation.detection;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.isoline.evaluation.WholeSignal;

/** What a test generator puts out, drawn at 10 kHz. Times are in seconds. */
final class GeneratorSignal {
    private static final double FINE_HZ = 10_000;
    private static final double AMPLIFIER_HZ = 150;
    private static final double TAIL_TIME_CONSTANTS = 15;

    private final double[] microvolts;

    GeneratorSignal(double seconds) {
        microvolts = new double[(int) (seconds * FINE_HZ)];
    }

    void triangle(double apex, double width, double uv) {
        add(apex - width / 2, width, t -> uv * (1 - Math.abs(2 * t / width - 1)));
    }

    void halfSine(double start, double width, double uv) {
        add(start, width, t -> uv * StrictMath.sin(Math.PI * t / width));
    }

    /** A rectangle, and a recharge tail of the same area unless its time constant is 0. */
    void pulse(double start, double width, double uv, double timeConstant) {
        add(start, width, t -> uv);
        add(
                start + width,
                TAIL_TIME_CONSTANTS * timeConstant,
                t -> -uv * width / timeConstant * StrictMath.exp(-t / timeConstant));
    }

    private void add(double start, double length, DoubleUnaryOperator shape) {
        int first = (int) Math.round(start * FINE_HZ);
        int end = Math.min(microvolts.length, first + (int) Math.round(length * FINE_HZ));
        for (int i = Math.max(0, first); i < end; i++) {
            microvolts[i] += shape.applyAsDouble((i - first + 0.5) / FINE_HZ);
        }
    }

    /** Through a second-order Butterworth low-pass at 150 Hz, sampled at a rate that divides 10 kHz, plus white noise. */
    WholeSignal sampled(double rateHz, double noiseUv) {
        double k = StrictMath.tan(Math.PI * AMPLIFIER_HZ / FINE_HZ);
        double a0 = 1 + Math.sqrt(2) * k + k * k;
        double a1 = 2 * (k * k - 1) / a0;
        double a2 = (1 - Math.sqrt(2) * k + k * k) / a0;
        double gain = k * k / a0;
        int stride = (int) (FINE_HZ / rateHz);
        float[] samples = new float[microvolts.length / stride];
        Random random = new Random(Arrays.hashCode(microvolts));
        double first = 0;
        double second = 0;
        for (int i = 0; i < samples.length * stride; i++) {
            double w = microvolts[i] - a1 * first - a2 * second;
            if (i % stride == 0) {
                samples[i / stride] = (float) (gain * (w + 2 * first + second) + noiseUv * random.nextGaussian());
            }
            second = first;
            // The decay would end in subnormal numbers, which are slow.
            first = Math.abs(w) < 1e-20 ? 0 : w;
        }
        return WholeSignal.oneLead(rateHz, samples);
    }
}
