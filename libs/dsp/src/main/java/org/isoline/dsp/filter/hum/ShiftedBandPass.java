package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import java.util.function.Supplier;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.Oscillator;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;

/** Shifts each harmonic to 0 Hz, passes it through a low-pass, and shifts it back. */
final class ShiftedBandPass implements Block {
    private final Band[] bands;

    /** The low-pass is two averages of {@code length} samples, however it works them out, and has this delay. */
    ShiftedBandPass(double[] omegas, int length, int delay, Supplier<Block> lowPass) {
        bands = Arrays.stream(omegas)
                .mapToObj(omega -> new Band(
                        new Oscillator(omega, 2 * Math.PI),
                        lowPass.get(),
                        lowPass.get(),
                        Harmonics.gain(omega, length) * StrictMath.cos(omega * delay),
                        Harmonics.gain(omega, length) * StrictMath.sin(omega * delay)))
                .toArray(Band[]::new);
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] input = scratch.copyOf(x, n);
            Arrays.fill(x, 0, n, 0);
            for (Band band : bands) {
                band.addTo(x, input, n);
            }
        }
    }

    @Override
    public void persist(State state) {
        for (Band band : bands) {
            state.parts(band.carrier, band.inPhase, band.quadrature);
        }
    }

    /** The lag turns the carrier back by the low-pass's delay. */
    private record Band(Oscillator carrier, Block inPhase, Block quadrature, double lagCos, double lagSin) {
        void addTo(double[] hum, double[] x, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] cos = scratch.array();
                double[] sin = scratch.array();
                double[] re = scratch.copyOf(x, n);
                double[] im = scratch.copyOf(x, n);
                carrier.next(cos, sin, n);
                Vectors.multiply(re, cos, n);
                Vectors.multiply(im, sin, n);
                inPhase.process(re, n);
                quadrature.process(im, n);
                for (int i = 0; i < n; i++) {
                    hum[i] += re[i] * (cos[i] * lagCos + sin[i] * lagSin) + im[i] * (sin[i] * lagCos - cos[i] * lagSin);
                }
            }
        }
    }
}
