package org.isoline.dsp.averaging;

import java.util.Arrays;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.cluster.SampleSource;
import org.isoline.dsp.filter.AlignedFilter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The signal, and beside it the averaged beats laid end to end. That model starts as a copy of the signal, so wherever
 * no beat is blended, the signal passes through.
 */
final class OverlapAdd implements SampleSource, Stateful {
    private final SampleBuffer[] signal;
    private final SampleBuffer[] model;
    private final SampleBuffer[] removedNoise;
    /** These two are empty unless the averaging follows the noise. */
    private final SampleBuffer[] between;

    private final SampleBuffer[] atrial;
    private long taken;

    OverlapAdd(int leadCount, long firstSample, boolean followsNoise) {
        between = SampleBuffer.of(followsNoise ? leadCount : 0, firstSample);
        atrial = SampleBuffer.of(between.length, firstSample);
        signal = SampleBuffer.of(leadCount, firstSample);
        model = SampleBuffer.of(leadCount, firstSample);
        removedNoise = SampleBuffer.of(leadCount, firstSample);
        taken = firstSample;
    }

    @Override
    public int leadCount() {
        return signal.length;
    }

    long end() {
        return signal[0].end();
    }

    void append(Chunk chunk) {
        for (int lead = 0; lead < signal.length; lead++) {
            signal[lead].append(chunk.microvolts()[lead], 0, chunk.length());
            model[lead].append(chunk.microvolts()[lead], 0, chunk.length());
            removedNoise[lead].appendZeros(chunk.length());
        }
        for (int lead = 0; lead < between.length; lead++) {
            between[lead].appendZeros(chunk.length());
            atrial[lead].appendZeros(chunk.length());
        }
    }

    @Override
    public double[] read(Scratch scratch, int lead, long from, long to) {
        int n = (int) (to - from);
        double[] stretch = scratch.array(n);
        int skipped = (int) Math.max(0, Math.min(n, signal[lead].start() - from));
        int known = (int) Math.max(0, Math.min(to, end()) - from - skipped);
        if (known > 0) {
            signal[lead].read(from + skipped, stretch, known);
            System.arraycopy(stretch, 0, stretch, skipped, known);
        }
        Arrays.fill(stretch, 0, skipped, Double.NaN);
        Arrays.fill(stretch, skipped + known, n, Double.NaN);
        return stretch;
    }

    /**
     * Moves a sample of the model towards an average.
     *
     * @param weight how far; where two beats overlap, their weights add up to 1
     * @param noiseShare the share of the signal's noise power that is left in the average
     */
    void blend(int lead, long sample, double average, double noiseShare, double weight) {
        if (sample >= signal[lead].start() && sample < end() && !Double.isNaN(average)) {
            model[lead].set(sample, model[lead].get(sample) + weight * (average - signal[lead].get(sample)));
            removedNoise[lead].set(sample, removedNoise[lead].get(sample) + weight * (1 - noiseShare));
        }
    }

    /** Adds to the channels {@link Recombination#BETWEEN} and {@link Recombination#ATRIAL}. */
    void describe(int lead, long sample, double betweenShare, double atrialShare) {
        if (sample >= signal[lead].start() && sample < end()) {
            between[lead].set(sample, between[lead].get(sample) + betweenShare);
            atrial[lead].set(sample, atrial[lead].get(sample) + atrialShare);
        }
    }

    /** Those that each lead's filter gets. */
    int channelCount() {
        return between.length == 0 ? Recombination.CHANNELS : Recombination.FOLLOWING_CHANNELS;
    }

    /**
     * Ramps the model from this value at this sample back to the signal, so that it does not jump where blending stops.
     *
     * @param length from the sample on; or, if negative, before it
     */
    void rampOut(int lead, long sample, double value, int length) {
        double step = value - model[lead].get(sample);
        long from = Math.max(signal[lead].start(), Math.min(sample, sample + length));
        for (long i = from; i < Math.min(end(), Math.max(sample, sample + length)); i++) {
            blend(lead, i, signal[lead].get(i) + step, 1, 1 - (double) (i - sample) / length);
        }
    }

    /** Takes back a {@link #rampOut}. */
    void erase(int lead, long from, long to) {
        for (long i = from; i < Math.min(to, end()); i++) {
            model[lead].set(i, signal[lead].get(i));
        }
    }

    /** Hands each lead's filter the samples that will not be blended any more, and keeps the signal from {@code keepFrom} on. */
    void handOver(long until, long keepFrom, AlignedFilter[] filters) {
        try (Scratch scratch = Scratch.open()) {
            double[][] channels = scratch.arrays(channelCount());
            while (taken < until) {
                int n = (int) Math.min(Block.MAX_LENGTH, until - taken);
                for (int lead = 0; lead < signal.length; lead++) {
                    signal[lead].read(taken, channels[Recombination.SIGNAL], n);
                    model[lead].read(taken, channels[Recombination.MODEL], n);
                    removedNoise[lead].read(taken, channels[Recombination.REMOVED_NOISE], n);
                    if (between.length > 0) {

                        between[lead].read(taken, channels[Recombination.BETWEEN], n);
                        atrial[lead].read(taken, channels[Recombination.ATRIAL], n);
                    }
                    filters[lead].push(channels, n);
                }
                taken += n;
            }
        }
        SampleBuffer.discardBefore(signal, Math.min(taken, keepFrom));
        SampleBuffer.discardBefore(model, taken);
        SampleBuffer.discardBefore(removedNoise, taken);
        SampleBuffer.discardBefore(between, taken);
        SampleBuffer.discardBefore(atrial, taken);
    }

    @Override
    public void persist(State state) {
        state.parts(signal);
        state.parts(model);
        state.parts(removedNoise);
        state.parts(between);
        state.parts(atrial);
        taken = state.number(taken);
    }
}
