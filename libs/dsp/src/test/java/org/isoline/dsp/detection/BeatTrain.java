package org.isoline.dsp.detection;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** One lead of beats whose shape a test chooses. Times are in milliseconds from the R, and sizes in microvolts. */
public final class BeatTrain {
    private final double rateHz;
    private final float[] samples;
    private final List<Double> rSamples = new ArrayList<>();

    /** A deflection that is exactly zero outside its borders. */
    public record Bump(double start, double peak, double end, double uv) {
        double at(double ms) {
            double distance = ms < peak ? (peak - ms) / (peak - start) : (ms - peak) / (end - peak);
            return distance < 1 ? uv * StrictMath.pow(StrictMath.cos(Math.PI / 2 * distance), 1.7) : 0;
        }
    }

    public static final Bump P = new Bump(-210, -160, -110, 120);
    public static final List<Bump> NARROW_QRS =
            List.of(new Bump(-42, -28, -12, -100), new Bump(-26, 0, 26, 1000), new Bump(10, 28, 48, -250));

    public BeatTrain(double rateHz, double seconds) {
        this.rateHz = rateHz;
        this.samples = new float[(int) (seconds * rateHz)];
    }

    /** A P wave, a narrow QRS complex, and these waves. */
    public static List<Bump> sinus(Bump... later) {
        return Stream.of(List.of(P), NARROW_QRS, List.of(later))
                .flatMap(List::stream)
                .toList();
    }

    /** Beats at this rate from one second up to another; the shape is asked for by the beat's number. */
    public BeatTrain beats(double bpm, double from, double to, IntFunction<List<Bump>> shape) {
        for (int beat = 0; from + beat * 60 / bpm < to; beat++) {
            double r = (from + beat * 60 / bpm) * rateHz;
            rSamples.add(r);
            for (Bump bump : shape.apply(beat)) {
                int last = Math.min(samples.length - 1, (int) (r + bump.end * rateHz / 1000));
                for (int i = Math.max(0, (int) (r + bump.start * rateHz / 1000)); i <= last; i++) {
                    samples[i] += (float) bump.at((i - r) * 1000 / rateHz);
                }
            }
        }
        return this;
    }

    /** Adds white noise of this root mean square. */
    public BeatTrain noise(double uv, long seed) {
        Random random = new Random(seed);
        for (int i = 0; i < samples.length; i++) {
            samples[i] += (float) (uv * random.nextGaussian());
        }
        return this;
    }

    public float[][] signal() {
        return new float[][] {samples};
    }

    public List<Double> rSamples() {
        return rSamples;
    }
}
