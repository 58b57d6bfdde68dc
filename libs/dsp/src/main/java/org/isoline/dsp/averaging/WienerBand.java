package org.isoline.dsp.averaging;

import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.MedianMagnitude;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** One band of {@link WienerResidue}. It works out the noise that is to be taken off. */
final class WienerBand implements Stateful {
    private static final double NOISE_SECONDS = 3;
    private static final double LOCAL_SECONDS = 0.03;
    private static final double MIN_REMOVED_NOISE_SHARE = 0.4;
    private static final double MOSTLY_NOISE_ABOVE_HZ = 40;
    private static final double MOSTLY_SIGNAL_BELOW_HZ = 30;
    /** A detail stands out from this many times the noise power on. */
    private static final double MARGIN = 2.5;

    private static final double MARGIN_WHERE_MOSTLY_SIGNAL = 1.5;

    private final boolean mostlyNoise;
    private final double margin;
    private final int reach;
    private final DelayLine removedAtDetail;
    private final DelayLine removedAtGain;
    private final MedianMagnitude noiseLevel;
    private final Shrinker residueShrinker;
    private final Shrinker modelShrinker;

    WienerBand(int level, Layout layout) {
        double upperHz = layout.rateHz() / (2 << level);
        reach = layout.samples(LOCAL_SECONDS) + (3 << level) / 2;
        mostlyNoise = level == 0 || upperHz / 2 > MOSTLY_NOISE_ABOVE_HZ;
        margin = upperHz < MOSTLY_SIGNAL_BELOW_HZ ? MARGIN_WHERE_MOSTLY_SIGNAL : MARGIN;
        removedAtDetail = new DelayLine(ResidueBands.WAVELET.delay(level + 1) / 2);
        removedAtGain = new DelayLine(lateness());
        noiseLevel = new MedianMagnitude(layout.samples(NOISE_SECONDS));
        residueShrinker = new Shrinker(reach);
        modelShrinker = new Shrinker(reach);
    }

    /** The samples by which the noise lags the details. */
    int lateness() {
        return reach - 1;
    }

    /**
     * Replaces the residue's details by the noise in them and in the model's, which it overwrites.
     *
     * @param removedNoise the channel {@link Recombination#REMOVED_NOISE}
     * @param finerNoise the median noise magnitude of the band above, replaced by this band's
     * @param signalPower gets this band's power added
     * @param noisePower the same for the noise
     */
    void findNoise(
            double[] residue,
            double[] model,
            double[] removedNoise,
            double[] finerNoise,
            double[] signalPower,
            double[] noisePower,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] removed = scratch.copyOf(removedNoise, n);
            removedAtDetail.process(removed, n);
            for (int i = 0; i < n; i++) {
                double detail = residue[i] + model[i];
                signalPower[i] += detail * detail;
                // Without an average there is no residue to tell the noise by. A low band is then mostly ECG, and is
                // taken to have half the noise power of the band above, as in white noise.
                finerNoise[i] = removed[i] > MIN_REMOVED_NOISE_SHARE
                        ? residue[i] / Math.sqrt(removed[i])
                        : mostlyNoise ? detail : Math.sqrt(0.5) * finerNoise[i];
            }
            noiseLevel.process(finerNoise, n);
            removedAtGain.process(removed, n);
            double[] inResidue = scratch.array();
            double[] inModel = scratch.array();
            for (int i = 0; i < n; i++) {
                double variance =
                        finerNoise[i] * finerNoise[i] / (MedianMagnitude.OF_UNIT_NOISE * MedianMagnitude.OF_UNIT_NOISE);
                noisePower[i] += variance;
                inResidue[i] = margin * variance;
                inModel[i] = inResidue[i] * Math.max(0, 1 - removed[i]);
            }
            residueShrinker.keepNoise(residue, inResidue, n);
            modelShrinker.keepNoise(model, inModel, n);
            Vectors.addScaled(residue, model, 1, n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(removedAtDetail, removedAtGain, noiseLevel, residueShrinker, modelShrinker);
    }

    private static final class Shrinker implements Stateful {
        private final LocalPower localPower;
        private final DelayLine delayed;

        Shrinker(int reach) {
            localPower = new LocalPower(reach);
            delayed = new DelayLine(reach - 1);
        }

        void keepNoise(double[] details, double[] noisePower, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] power = scratch.copyOf(details, n);
                localPower.process(power, n);
                delayed.process(details, n);
                for (int i = 0; i < n; i++) {
                    details[i] *= LocalPower.noiseShare(power[i], noisePower[i]);
                }
            }
        }

        @Override
        public void persist(State state) {
            state.parts(localPower, delayed);
        }
    }
}
