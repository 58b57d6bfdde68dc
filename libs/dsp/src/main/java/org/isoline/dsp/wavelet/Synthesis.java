package org.isoline.dsp.wavelet;

import java.util.Arrays;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The signal that a set of details stands for, without the approximation. It lags the input of the {@link Analysis} by
 * {@link Wavelet#delay}.
 *
 * <p>A filter rebuilds only what it removes, and subtracts that from its input. That saves two convolutions, and what
 * is kept comes through exactly, even with dmey, whose own reconstruction is only approximate.
 */
public final class Synthesis implements Stateful {
    private final Fir[] lows;
    private final Fir[] highs;
    private final DelayLine[] awaitCoarser;

    public Synthesis(Wavelet wavelet, int levels) {
        this(wavelet, levels, levels - 1);
    }

    /** One that takes the approximation too, in a row after the details. */
    public static Synthesis withApproximation(Wavelet wavelet, int levels) {
        return new Synthesis(wavelet, levels, levels);
    }

    private Synthesis(Wavelet wavelet, int levels, int lowPasses) {
        double[] low = halved(wavelet.synthesisLow);
        double[] high = halved(wavelet.synthesisHigh);
        lows = new Fir[lowPasses];
        highs = new Fir[levels];
        awaitCoarser = new DelayLine[levels];
        Arrays.setAll(lows, level -> new Fir(low, 1 << level));
        Arrays.setAll(highs, level -> new Fir(high, 1 << level));
        Arrays.setAll(awaitCoarser, level -> new DelayLine(wavelet.delay(levels) - wavelet.delay(level + 1)));
    }

    /** Overwrites the details; the result is left in {@code details[0]}. */
    public void process(double[][] details, int n) {
        for (int level = highs.length - 1; level >= 0; level--) {
            awaitCoarser[level].process(details[level], n);
            highs[level].process(details[level], n);
            if (level < lows.length) {
                lows[level].process(details[level + 1], n);
                Vectors.addScaled(details[level], details[level + 1], 1, n);
            }
        }
    }

    // Without decimation each level holds every coefficient twice.
    private static double[] halved(double[] taps) {
        return Arrays.stream(taps).map(tap -> tap / 2).toArray();
    }

    @Override
    public void persist(State state) {
        state.parts(lows);
        state.parts(highs);
        state.parts(awaitCoarser);
    }
}
