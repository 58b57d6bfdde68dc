package org.isoline.dsp.averaging;

import java.util.Arrays;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.MedianMagnitude;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** One level of the stationary db2 transform in {@link WienerResidue}. It works out the noise that is to be taken off. */
final class WienerBand implements Stateful {
    private static final double ROOT_3 = Math.sqrt(3);
    // Scaled so that the powers of the bands add up to the signal's.
    private static final double[] LOW = {(1 - ROOT_3) / 8, (3 - ROOT_3) / 8, (3 + ROOT_3) / 8, (1 + ROOT_3) / 8};
    private static final double[] HIGH = {-LOW[3], LOW[2], -LOW[1], LOW[0]};
    private static final double[] LOW_BACK = {LOW[3], LOW[2], LOW[1], LOW[0]};
    private static final double[] HIGH_BACK = {HIGH[3], HIGH[2], HIGH[1], HIGH[0]};
    private static final int SPAN = LOW.length - 1;

    private static final double NOISE_SECONDS = 3;
    private static final double MIN_REMOVED_NOISE_SHARE = 0.4;
    private static final double MOSTLY_NOISE_ABOVE_HZ = 40;
    private static final double MOSTLY_SIGNAL_BELOW_HZ = 30;

    private final boolean mostlyNoise;
    private final double margin;
    private final Fir signalLow;
    private final Fir signalHigh;
    private final Fir modelLow;
    private final Fir modelHigh;
    private final Fir lowBack;
    private final Fir highBack;
    private final DelayLine removedAtDetail;
    private final DelayLine removedAtGain;
    private final MedianMagnitude noiseLevel;
    private final Shrinker residue;
    private final Shrinker model;
    private final DelayLine awaitCoarser;

    WienerBand(int level, int levels, Layout layout) {
        int spacing = 1 << level;
        double upperHz = layout.rateHz() / 2 / spacing;
        int smoothing = smoothing(level, layout);
        mostlyNoise = level == 0 || upperHz / 2 > MOSTLY_NOISE_ABOVE_HZ;
        margin = upperHz < MOSTLY_SIGNAL_BELOW_HZ ? 1.5 : 2.5;
        signalLow = new Fir(LOW, spacing);
        signalHigh = new Fir(HIGH, spacing);
        modelLow = new Fir(LOW, spacing);
        modelHigh = new Fir(HIGH, spacing);
        lowBack = new Fir(LOW_BACK, spacing);
        highBack = new Fir(HIGH_BACK, spacing);
        removedAtDetail = new DelayLine(SPAN * (2 * spacing - 1) / 2);
        removedAtGain = new DelayLine(smoothing - 1);
        noiseLevel = new MedianMagnitude(layout.samples(NOISE_SECONDS));
        residue = new Shrinker(smoothing);
        model = new Shrinker(smoothing);
        awaitCoarser = new DelayLine(SPAN * ((1 << levels) - 2 * spacing) + smoothing(levels - 1, layout) - smoothing);
    }

    static int delayOfAll(int levels, Layout layout) {
        return SPAN * ((1 << levels) - 1) + smoothing(levels - 1, layout) - 1;
    }

    private static int smoothing(int level, Layout layout) {
        return layout.samples(0.03) + (3 << level) / 2;
    }

    /**
     * Splits this band off the signal and the model, which are left as their approximations.
     *
     * @param finerNoise the median noise magnitude of the band above, replaced by this band's
     * @param excess gets this band's share of the noise
     */
    void analyse(
            double[] signal,
            double[][] channels,
            double[] finerNoise,
            double[] signalPower,
            double[] noisePower,
            double[] excess,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] rest = scratch.copyOf(signal, n);
            double[] averaged = scratch.copyOf(channels[Recombination.MODEL], n);
            double[] removed = scratch.copyOf(channels[Recombination.REMOVED_NOISE], n);
            signalHigh.process(rest, n);
            modelHigh.process(averaged, n);
            signalLow.process(signal, n);
            modelLow.process(channels[Recombination.MODEL], n);
            removedAtDetail.process(removed, n);
            for (int i = 0; i < n; i++) {
                double detail = rest[i];
                rest[i] -= averaged[i];
                signalPower[i] += detail * detail;
                // Without an average there is no residue to tell the noise by. A low band is then mostly ECG, and is
                // taken to have half the noise power of the band above, as in white noise.
                finerNoise[i] = removed[i] > MIN_REMOVED_NOISE_SHARE
                        ? rest[i] / Math.sqrt(removed[i])
                        : mostlyNoise ? detail : Math.sqrt(0.5) * finerNoise[i];
            }
            noiseLevel.process(finerNoise, n);
            removedAtGain.process(removed, n);
            double[] threshold = scratch.array();
            for (int i = 0; i < n; i++) {
                double variance =
                        finerNoise[i] * finerNoise[i] / (MedianMagnitude.OF_UNIT_NOISE * MedianMagnitude.OF_UNIT_NOISE);
                noisePower[i] += variance;
                threshold[i] = margin * variance;
                removed[i] = threshold[i] * Math.max(0, 1 - removed[i]);
            }
            Arrays.fill(excess, 0, n, 0);
            residue.addNoiseOf(rest, threshold, excess, n);
            model.addNoiseOf(averaged, removed, excess, n);
        }
    }

    /** Turns the noise of the coarser bands into that of them and this one. */
    void synthesise(double[] noise, double[] excess, int n) {
        awaitCoarser.process(excess, n);
        highBack.process(excess, n);
        lowBack.process(noise, n);
        Vectors.addScaled(noise, excess, 1, n);
    }

    @Override
    public void persist(State state) {
        state.parts(signalLow, signalHigh, modelLow, modelHigh, lowBack, highBack);
        state.parts(removedAtDetail, removedAtGain, noiseLevel, residue, model, awaitCoarser);
    }

    /** The Wiener rule on the local power of a detail. */
    private static final class Shrinker implements Stateful {
        private final MovingAverage first;
        private final MovingAverage second;
        private final DelayLine delayed;

        Shrinker(int smoothing) {
            first = new MovingAverage(smoothing);
            second = new MovingAverage(smoothing);
            delayed = new DelayLine(smoothing - 1);
        }

        void addNoiseOf(double[] detail, double[] noisePower, double[] sum, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] power = scratch.copyOf(detail, n);
                Vectors.multiply(power, detail, n);
                first.process(power, n);
                second.process(power, n);
                delayed.process(detail, n);
                for (int i = 0; i < n; i++) {
                    sum[i] += detail[i] * noisePower[i] / (Math.max(power[i], noisePower[i]) + Double.MIN_NORMAL);
                }
            }
        }

        @Override
        public void persist(State state) {
            state.parts(first, second, delayed);
        }
    }
}
