package org.isoline.dsp.filter.hum;

import org.isoline.dsp.block.Tape;
import org.isoline.dsp.block.Vectors;

/** One harmonic's two components in each lead, measured in frames that overlap by half. Frame k is centred on k step. */
final class HarmonicFrames {
    private final double omega;
    private final int step;
    private final Probe probe;
    private Tape[] cosines = {};
    private Tape[] sines = {};

    HarmonicFrames(double omega, int step) {
        this.omega = omega;
        this.step = step;
        probe = Probe.of(omega, 2 * step - 1);
    }

    /** Measures those of these frames that are new, and forgets the ones before them. */
    void cover(Tape[] window, long first, int count) {
        if (cosines.length == 0) {
            cosines = Tape.of(window.length, first);
            sines = Tape.of(window.length, first);
        }
        double[] frame = new double[probe.cosine.length];
        for (int lead = 0; lead < window.length; lead++) {
            for (long k = cosines[lead].end(); k < first + count; k++) {
                window[lead].read((k - 1) * step + 1, frame, frame.length);
                cosines[lead].append(Vectors.dot(frame, probe.cosine, frame.length));
                sines[lead].append(Vectors.dot(frame, probe.sine, frame.length));
            }
        }
        Tape.discardBefore(cosines, first);
        Tape.discardBefore(sines, first);
    }

    /** The tone, {@code drift} off this harmonic and timed from the centre frame, that best fits the covered frames. */
    Tone fit(int lead, long centreFrame, double[] weights, double drift) {
        long first = cosines[lead].start();
        return new Tone(
                omega + drift,
                new Tone.Frames(
                        probe,
                        (int) (first - centreFrame) * step,
                        step,
                        cosines[lead].copy(first, first + weights.length),
                        sines[lead].copy(first, first + weights.length)),
                weights);
    }
}
