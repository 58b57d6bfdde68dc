package org.isoline.dsp.averaging;

import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.wavelet.Analysis;
import org.isoline.dsp.wavelet.Synthesis;
import org.isoline.dsp.wavelet.Wavelet;

/**
 * Splits one lead's model and residue into octaves with the stationary db2 transform, and joins the noise that is found in
 * them again. The powers of the bands add up to the signal's. Band 0 is the finest.
 */
final class ResidueBands implements Stateful {
    static final Wavelet WAVELET = Wavelet.named("db2").keepingPower();

    private final Analysis signalBank;
    private final Analysis modelBank;
    private final Synthesis synthesis;
    private final DelayLine delayed;
    private final int delay;

    /**
     * @param lateness for each band, the samples by which its noise lags its details. With one more entry than levels, the
     *     approximation is a band too.
     */
    ResidueBands(int levels, int[] lateness) {
        signalBank = new Analysis(WAVELET, levels, lateness.length > levels);
        modelBank = new Analysis(WAVELET, levels, lateness.length > levels);
        synthesis = new Synthesis(WAVELET, levels, lateness);
        delay = synthesis.delay();
        delayed = new DelayLine(delay);
    }

    int delay() {
        return delay;
    }

    void split(double[][] channels, int n, double[][] residue, double[][] model) {
        signalBank.process(channels[Recombination.SIGNAL], n, residue);
        modelBank.process(channels[Recombination.MODEL], n, model);
        for (int band = 0; band < residue.length; band++) {
            Vectors.addScaled(residue[band], model[band], -1, n);
        }
    }

    /** Returns the noise of all bands, which it overwrites, and delays the signal's channel to match. */
    double[] join(double[][] channels, int n, double[][] noise) {
        synthesis.process(noise, n);
        delayed.process(channels[Recombination.SIGNAL], n);
        return noise[0];
    }

    @Override
    public void persist(State state) {
        state.parts(signalBank, modelBank, synthesis, delayed);
    }

    /** Loads the layout of 0.1.0, where each band's own state stood among its filters, and the signal's delay came last. */
    void loadFirstLayout(State state, Stateful[] bands, Stateful afterBands) {
        for (int level = 0; level < bands.length; level++) {
            state.parts(signalBank.filters(level), modelBank.filters(level), synthesis.filters(level));
            state.parts(bands[level], synthesis.delayLine(level));
        }
        state.parts(afterBands, delayed);
    }
}
