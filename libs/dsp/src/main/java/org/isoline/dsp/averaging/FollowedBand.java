package org.isoline.dsp.averaging;

import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Series;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * One band of the residue in {@link FollowingResidue}, with its noise level from moment to moment. All bands put out
 * their levels for the same sample, so that one can limit another.
 */
final class FollowedBand implements Stateful {
    static final double LONGEST_REACH_SECONDS = 0.8;

    private static final double SHORTEST_REACH_SECONDS = 0.2;
    private static final double REACH_PERIODS = 6;
    private static final double LOCAL_SECONDS = 0.03;
    private static final double LOCAL_PERIODS = 0.5;
    // The mean magnitude, squared and times this, is the power of Gaussian noise. A lone wave moves it less than the
    // power.
    private static final double POWER_OF_MEAN_MAGNITUDE = Math.PI / 2;
    private static final double LEAST_WEIGHT = 0.002;

    private final double weightGain;
    private final DelayLine weightsAtDetail;
    private final Block magnitudes;
    private final Block weights;
    private final Block residuePower;
    private final Block modelPower;
    private final DelayLine awaitLevels;

    /**
     * @param skipsStT whether the noise is measured between the beats alone, and not in ST and T as well
     * @param lag the samples by which this band's details lag the signal
     * @param delay those by which its results are to lag it
     */
    FollowedBand(Layout layout, double centreHz, boolean skipsStT, int lag, int delay) {

        int reach = layout.samples(
                Math.max(SHORTEST_REACH_SECONDS, Math.min(LONGEST_REACH_SECONDS, REACH_PERIODS / centreHz)));
        int local = Math.min(reach, layout.samples(LOCAL_SECONDS + LOCAL_PERIODS / centreHz));
        weightGain = skipsStT ? 1 : 1 / Recombination.ST_T_SHARE;
        weightsAtDetail = new DelayLine(lag);
        magnitudes = delayed(LocalPower.triangularMean(reach), reach, delay - lag);
        weights = delayed(LocalPower.triangularMean(reach), reach, delay - lag);
        residuePower = delayed(new LocalPower(local), local, delay - lag);
        modelPower = delayed(new LocalPower(local), local, delay - lag);
        awaitLevels = new DelayLine(delay - lag);
    }

    /** A triangular mean of this reach, held back to this delay. */
    private static Block delayed(Block mean, int reach, int delay) {
        return new Series(mean, new DelayLine(delay - reach + 1));
    }

    /**
     * Takes the next details, and gives powers in uV^2.
     *
     * @param residue is delayed to the sample that the powers belong to
     * @param model is replaced by its local power
     * @param between how far each sample of the signal shows the noise
     * @param noise takes the noise power
     * @param local takes the local power of the residue
     */
    void measure(double[] residue, double[] model, double[] between, double[] noise, double[] local, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] weight = scratch.copyOf(between, n);
            weightsAtDetail.process(weight, n);
            for (int i = 0; i < n; i++) {
                weight[i] = Math.min(1, weightGain * weight[i]);
                noise[i] = Math.abs(residue[i]) * weight[i];
            }
            magnitudes.process(noise, n);
            weights.process(weight, n);
            for (int i = 0; i < n; i++) {
                double mean = noise[i] / Math.max(LEAST_WEIGHT, weight[i]);
                noise[i] = POWER_OF_MEAN_MAGNITUDE * mean * mean;
            }
            System.arraycopy(residue, 0, local, 0, n);
            residuePower.process(local, n);
            modelPower.process(model, n);
            awaitLevels.process(residue, n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(weightsAtDetail, magnitudes, weights, residuePower, modelPower, awaitLevels);
    }
}
