package org.isoline.dsp.filter.hum;

import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;

/** One harmonic's two components in each lead, measured in frames that overlap by half. Frame k is centred on k step. */
final class HarmonicFrames {
    final double omega;
    final int step;
    final SinusoidCorrelator probe;
    private SampleBuffer[] cosines = {};
    private SampleBuffer[] sines = {};

    HarmonicFrames(double omega, int step) {
        this.omega = omega;
        this.step = step;
        probe = SinusoidCorrelator.of(omega, 2 * step - 1);
    }

    /** Measures those of these frames that are new, and forgets the ones before them. */
    void cover(SampleBuffer[] window, long first, int count) {
        if (cosines.length == 0) {
            cosines = SampleBuffer.of(window.length, first);
            sines = SampleBuffer.of(window.length, first);
        }

        for (int lead = 0; lead < window.length; lead++) {
            for (long k = cosines[lead].end(); k < first + count; k++) {
                cosines[lead].append(window[lead].dot((k - 1) * step + 1, probe.cosine));
                sines[lead].append(window[lead].dot((k - 1) * step + 1, probe.sine));
            }
        }
        SampleBuffer.discardBefore(cosines, first);
        SampleBuffer.discardBefore(sines, first);
    }

    /** The index of the first frame that is covered. */
    long first() {
        return cosines[0].start();
    }

    /** The cosine components of the first {@code n} frames, and after them the sine components. */
    double[] components(Scratch scratch, int lead, int n) {
        double[] both = scratch.array(2 * n);
        sines[lead].read(first(), both, n);
        System.arraycopy(both, 0, both, n, n);
        cosines[lead].read(first(), both, n);
        return both;
    }
}
