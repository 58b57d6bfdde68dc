package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Series;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;

/** The triangular mean of a band's squares, which the Wiener rule compares with the noise. It lags by {@code reach - 1}. */
final class LocalPower implements Block {
    private final Block mean;

    LocalPower(int reach) {
        mean = triangularMean(reach);
    }

    static Block triangularMean(int reach) {
        return Series.of(2, () -> new MovingAverage(reach));
    }

    /** The Wiener rule: the share of a detail that is noise. */
    static double noiseShare(double localPower, double noisePower) {
        return noisePower / (Math.max(localPower, noisePower) + Double.MIN_NORMAL);
    }

    @Override
    public void process(double[] x, int n) {
        Vectors.multiply(x, x, n);
        mean.process(x, n);
    }

    @Override
    public void persist(State state) {
        mean.persist(state);
    }
}
