package org.isoline.dsp.averaging;

import java.util.stream.IntStream;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Keeps of the residue what stands out from the noise, band by band and moment by moment, and all of it below about
 * 5.6 Hz, where the ST segment lies. The model is treated likewise, for the noise that averaging has left in it: the
 * first beats of a shape, and the stretches that pass through, would otherwise hold most of the output's noise.
 *
 * <p>Faint noise is left alone, since removing it would cost more of the true beat-to-beat changes than it gains.
 */
final class WienerResidue implements Recombination {
    private static final double LOWEST_HZ = 5.6;
    private static final double FAINT_UV = 17;
    private static final double FAINT_SHARE_OF_POWER = 0.01;
    private static final double POWER_SECONDS = 3;

    private final WienerBand[] bands;
    private final MovingAverage power;
    private final DelayLine delayed;
    private final int delay;

    WienerResidue(Layout layout) {
        int levels = (int) Math.round(StrictMath.log(layout.rateHz() / 2 / LOWEST_HZ) / StrictMath.log(2));
        bands = IntStream.range(0, levels)
                .mapToObj(level -> new WienerBand(level, levels, layout))
                .toArray(WienerBand[]::new);
        power = new MovingAverage(layout.samples(POWER_SECONDS));
        delay = WienerBand.delayOfAll(levels, layout);
        delayed = new DelayLine(delay);
    }

    @Override
    public int delay() {
        return delay;
    }

    @Override
    public void process(double[][] channels, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] coarse = scratch.copyOf(channels[SIGNAL], n);
            double[] finerNoise = scratch.array();
            double[] signalPower = scratch.zeros(n);
            double[] noisePower = scratch.zeros(n);
            double[][] excess = scratch.arrays(bands.length);
            for (int level = 0; level < bands.length; level++) {
                bands[level].analyse(coarse, channels, finerNoise, signalPower, noisePower, excess[level], n);
            }
            double[] noise = scratch.zeros(n);
            for (int level = bands.length - 1; level >= 0; level--) {
                bands[level].synthesise(noise, excess[level], n);
            }
            power.process(signalPower, n);
            double[] x = channels[SIGNAL];
            delayed.process(x, n);
            for (int i = 0; i < n; i++) {
                double faint = FAINT_UV * FAINT_UV + FAINT_SHARE_OF_POWER * Math.abs(signalPower[i]);
                double ratio = noisePower[i] / faint;
                x[i] -= noise[i] * (1 - 1 / (1 + ratio * ratio * ratio));
            }
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(bands);
        state.parts(power, delayed);
    }
}
