package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.state.State;

/**
 * The recursive form of {@link ShiftedBandPass}. With p = exp(i omega), two shifted averages of N samples are
 * ((1 - p^N z^-N) / (1 - p z^-1))^2, so all harmonics share one memory of the input, and each adds only two complex sums.
 */
final class Resonators implements Block {
    // The poles lie on the unit circle, so rounding errors would stay. The sums are made afresh after this many
    // lengths.
    private static final int LENGTHS_BETWEEN_RENEWALS = 32;

    private final int length;
    private final Resonator[] resonators;
    private final SampleBuffer history;
    private int sinceRenewal;

    Resonators(double[] omegas, int length) {
        this.length = length;
        resonators = Arrays.stream(omegas)
                .mapToObj(omega -> new Resonator(omega, length))
                .toArray(Resonator[]::new);
        history = SampleBuffer.ofZeros(2 * length);
    }

    @Override
    public void process(double[] x, int n) {
        long first = history.end();
        history.append(x, 0, n);
        try (Scratch scratch = Scratch.open()) {
            double[][] taps = scratch.arrays(3);
            double[] hum = scratch.array();
            for (int done = 0; done < n; ) {
                int run = Math.min(n - done, LENGTHS_BETWEEN_RENEWALS * length - sinceRenewal);
                advance(first + done, run, taps.length, taps, hum);
                System.arraycopy(hum, 0, x, done, run);
                done += run;
                sinceRenewal += run;
                if (sinceRenewal == LENGTHS_BETWEEN_RENEWALS * length) {
                    renew(first + done, taps, hum);
                }
            }
        }
        history.discardBefore(history.end() - 2L * length);
    }

    /** Runs the last two lengths through empty sums, as if all before them had been zero. */
    private void renew(long now, double[][] taps, double[] unused) {
        sinceRenewal = 0;
        for (Resonator resonator : resonators) {
            Arrays.fill(resonator.sums, 0);
        }
        for (int lap = 0; lap < 2; lap++) {
            for (int at = 0; at < length; at += MAX_LENGTH) {
                advance(now - (2L - lap) * length + at, Math.min(MAX_LENGTH, length - at), lap + 1, taps, unused);
            }
        }
    }

    private void advance(long from, int n, int liveTaps, double[][] taps, double[] hum) {
        for (int tap = 0; tap < taps.length; tap++) {
            if (tap < liveTaps) {
                history.read(from - (long) tap * length, taps[tap], n);
            } else {
                Arrays.fill(taps[tap], 0, n, 0);
            }
        }
        Arrays.fill(hum, 0, n, 0);
        for (Resonator resonator : resonators) {
            resonator.addTo(hum, taps[0], taps[1], taps[2], n);
        }
    }

    @Override
    public void persist(State state) {
        history.persist(state);
        for (Resonator resonator : resonators) {
            state.values(resonator.sums);
        }
        sinceRenewal = state.number(sinceRenewal);
    }

    private static final class Resonator {
        private final double cos;
        private final double sin;
        private final double[] re = new double[3];
        private final double[] im = new double[3];
        private final double[] sums = new double[4];

        Resonator(double omega, int length) {
            cos = StrictMath.cos(omega);
            sin = StrictMath.sin(omega);
            double scale = Harmonics.gain(omega, length) / ((double) length * length);
            // The numerator's three taps, turned back by the delay of N - 1 samples.
            for (int tap = 0; tap < 3; tap++) {
                double angle = omega * ((tap - 1) * length + 1);
                re[tap] = (tap == 1 ? -2 : 1) * scale * StrictMath.cos(angle);
                im[tap] = (tap == 1 ? -2 : 1) * scale * StrictMath.sin(angle);
            }
        }

        void addTo(double[] hum, double[] now, double[] once, double[] twice, int n) {
            double firstRe = sums[0];
            double firstIm = sums[1];
            double secondRe = sums[2];
            double secondIm = sums[3];
            double re0 = re[0];
            double re1 = re[1];
            double re2 = re[2];
            double im0 = im[0];
            double im1 = im[1];
            double im2 = im[2];
            for (int i = 0; i < n; i++) {
                double nextRe = cos * firstRe - sin * firstIm + (re0 * now[i] + re1 * once[i] + re2 * twice[i]);
                firstIm = sin * firstRe + cos * firstIm + (im0 * now[i] + im1 * once[i] + im2 * twice[i]);
                firstRe = nextRe;
                nextRe = cos * secondRe - sin * secondIm + firstRe;
                secondIm = sin * secondRe + cos * secondIm + firstIm;
                secondRe = nextRe;
                hum[i] += secondRe;
            }
            sums[0] = firstRe;
            sums[1] = firstIm;
            sums[2] = secondRe;
            sums[3] = secondIm;
        }
    }
}
