package org.isoline.dsp.filter.hum;

import java.util.stream.IntStream;
import org.isoline.dsp.value.Layout;

/** Frequencies here are in radians a sample. */
final class Harmonics {
    private Harmonics() {}

    static double omega(double frequencyHz, Layout layout) {
        return 2 * Math.PI * frequencyHz / layout.rateHz();
    }

    /** The mains and every {@code every}-th multiple after it, up to half the rate. */
    static double[] of(int mainsHz, int every, Layout layout) {
        return IntStream.iterate(mainsHz, hz -> hz <= layout.rateHz() / 2, hz -> hz + every * mainsHz)
                .mapToDouble(hz -> omega(hz, layout))
                .toArray();
    }

    /**
     * The factor that gives a band-pass unit gain, if it is two averages of {@code length} samples shifted to this
     * frequency. It is 2, but falls to 1 at half the rate, where the band meets its own mirror image.
     */
    static double gain(double omega, int length) {
        double sine = StrictMath.sin(omega);
        double image = Math.abs(sine) < 1e-9 ? 1 : StrictMath.sin(length * omega) / (length * sine);
        return 2 / (1 + image * image);
    }
}
