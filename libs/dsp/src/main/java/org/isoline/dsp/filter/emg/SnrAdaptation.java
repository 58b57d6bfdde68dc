package org.isoline.dsp.filter.emg;

import java.util.Arrays;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Follows the running signal-to-noise ratio.
 *
 * <p>Smital et al. switch between sets of wavelets and levels. Here the wavelets stay, and what a switch achieves is
 * done continuously, so there is no seam: the coarse levels act only as far as the fine ones show noise, and the whole
 * filter fades out as the signal becomes clean.
 *
 * <p>Recorded muscle noise often lies lower than the study's model of it, for the recorder cuts off its top. This shows
 * in the octave below 62 Hz, whose median the ECG hardly lifts. Its <i>tilt</i> is how far it exceeds the model, and the
 * coarser levels can be made to follow that.
 */
final class SnrAdaptation implements Adaptation {
    // Below 62 Hz the ECG itself lifts the median. Muscle noise falls off there, so each octave (31-62 Hz, 16-31 Hz,
    // and those below) is held to this multiple of the noise level in the octave above.
    private static final double[] OCTAVE_LIMITS = {1.1, 0.7, 0.5};
    // The noise above 62 Hz as a share of the signal, by amplitude, at which the filter starts and is fully on.
    private static final double ONSET_NOISE_RATIO = 0.01;
    private static final double FULL_NOISE_RATIO = 0.09;
    // Each octave below 62 Hz joins in at this many times the noise, so the levels in use grow with it.
    private static final double LATER_PER_OCTAVE = 1.5;
    private static final double MEMORY_SECONDS = 2;

    private static final double MOST_TILT = 3.5;
    // A clean ECG has a tilt of its own. So it counts from this level in that octave on, and fully from twice that.
    private static final double TILT_FROM_UV = 22;
    // Chance and the ECG make a tilt of up to this. Only the excess is carried over to the next octave and the SNR.
    private static final double CHANCE_TILT = 1.2;
    private static final double NOISE_PER_EXCESS_TILT = 0.4;

    private final boolean followsTilt;
    private final int band31Hz;
    private final int noiseBands;
    private final double memory;
    private double energy;
    private double weight;

    SnrAdaptation(Layout layout, boolean followsTilt) {
        band31Hz = Bands.levelsAbove31Hz(layout) - 1;
        this.followsTilt = followsTilt && band31Hz > 0;
        noiseBands = Math.max(1, band31Hz);
        memory = 1 - 1.0 / layout.samples(MEMORY_SECONDS);
    }

    @Override
    public void limit(double[][] sigmas, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] tilts = tilts(scratch, sigmas, n);
            for (int level = noiseBands; level < sigmas.length; level++) {
                double limit = OCTAVE_LIMITS[Math.min(level - band31Hz, OCTAVE_LIMITS.length - 1)];
                int octave = level - band31Hz;
                double[] sigma = sigmas[level];
                double[] finer = sigmas[level - 1];
                for (int i = 0; i < n; i++) {
                    double tilt = octave == 0 ? tilts[i] : octave == 1 ? 1 + excess(tilts[i]) : 1;
                    // Below 16 Hz lie the edges of the ST segment, so the tilt is taken back there.
                    tilt /= octave == 2 ? tilts[i] * (1 + excess(tilts[i])) : 1;
                    sigma[i] = Math.min(sigma[i], limit * finer[i] * tilt);
                }
            }
        }
    }

    private static double excess(double tilt) {
        return Math.max(0, tilt - CHANCE_TILT);
    }

    /** From 1 up, for each sample. */
    private double[] tilts(Scratch scratch, double[][] sigmas, int n) {
        double[] tilts = scratch.array();
        Arrays.fill(tilts, 0, n, 1);
        for (int i = 0; followsTilt && band31Hz < sigmas.length && i < n; i++) {
            double modelled = OCTAVE_LIMITS[0] * sigmas[band31Hz - 1][i] + Float.MIN_NORMAL;
            double loudness = sigmas[band31Hz][i] / Math.sqrt(2 << band31Hz) / TILT_FROM_UV - 1;
            double most = 1 + (MOST_TILT - 1) * Math.min(1, loudness);
            tilts[i] = Math.max(1, Math.min(most, sigmas[band31Hz][i] / modelled));
        }
        return tilts;
    }

    @Override
    public void strength(double[][] details, double[][] sigmas, int n, double[][] strengths) {
        try (Scratch scratch = Scratch.open()) {
            double[] signal = power(details, details.length, n, scratch.array());
            double[] noise = power(sigmas, Math.min(noiseBands, sigmas.length), n, scratch.array());
            double[] tilts = tilts(scratch, sigmas, n);
            for (int i = 0; i < n; i++) {
                energy = energy * memory + signal[i] + Float.MIN_NORMAL;
                weight = weight * memory + 1;
                noise[i] = Math.sqrt(noise[i] * weight / energy) * (1 + NOISE_PER_EXCESS_TILT * excess(tilts[i]));
            }
            for (int level = 0; level < strengths.length; level++) {
                double later = StrictMath.pow(LATER_PER_OCTAVE, Math.max(0, level + 1 - noiseBands));
                double[] strength = strengths[level];
                for (int i = 0; i < n; i++) {
                    strength[i] = Math.max(
                            0,
                            Math.min(
                                    1,
                                    (noise[i] / later - ONSET_NOISE_RATIO) / (FULL_NOISE_RATIO - ONSET_NOISE_RATIO)));
                }
            }
        }
    }

    /** What the finest {@code levels} bands add to the signal's power: each coarser one is half as wide. */
    private static double[] power(double[][] bands, int levels, int n, double[] power) {
        Arrays.fill(power, 0, n, 0);
        for (int level = 0; level < levels; level++) {
            double width = 1.0 / (2 << level);
            double[] band = bands[level];
            for (int i = 0; i < n; i++) {
                power[i] += width * band[i] * band[i];
            }
        }
        return power;
    }

    @Override
    public void persist(State state) {
        energy = state.number(energy);
        weight = state.number(weight);
    }
}
