package org.isoline.dsp.filter;

import java.util.Arrays;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.Stateful;

/**
 * A causal filter with a fixed delay, on all leads of a recording. {@link AlignedFilter} makes up for the delay, pads
 * both edges and bridges missing samples, so a filter sees only finite values, and a signal that starts near zero.
 */
public interface Filter extends Stateful {
    /** The samples by which the output lags the input. */
    int delay();

    /** Replaces the first {@code n} values of each lead, at most {@link Block#MAX_LENGTH}, with the next output. */
    void process(double[][] leads, int n);

    /** Says that the recording is over, and that only padding will follow. */
    default void end() {}

    /** Whether a constant input gives zero. Otherwise it must come through unchanged. */
    default boolean removesOffset() {
        return false;
    }

    /** Whether it is there to remove spikes. Pacing pulses then go through the filters, and not round them. */
    default boolean removesImpulses() {
        return false;
    }

    /**
     * Makes up {@link #delay} samples beyond an edge of the recording; by default, a mirror image.
     *
     * @param inside one lead from the edge inwards: {@code delay() + 1} samples, or all of a shorter recording
     * @return the samples from the edge outwards
     */
    default double[] extend(double[] inside) {
        double[] outside = new double[delay()];
        Arrays.setAll(outside, i -> inside[Vectors.mirrored(i + 1, inside.length)]);
        return outside;
    }
}
