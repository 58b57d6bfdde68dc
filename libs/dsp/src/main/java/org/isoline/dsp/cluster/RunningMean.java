package org.isoline.dsp.cluster;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * The windowed mean of repetitions of all leads. Each sample has a weight of its own, because a repetition may lack
 * samples: it is cut short by the next beat, or has a gap.
 */
public final class RunningMean implements Stateful {
    private static final double NEGLIGIBLE_WEIGHT = 1e-9;
    private static final double MIN_SAMPLE_WEIGHT = 1e-4;

    private final AveragingWindow window;
    private final int taper;
    private final double[][] sums;
    private final double[][] weights;
    private final double[][] squaredWeights;
    final double[] unitWeights;
    private final Deque<Repetition> held = new ArrayDeque<>();
    private long added;

    /** The values of each lead end with its level. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Repetition(Chunk values, double[] leadWeights, long sample) {}

    /** Each lead has {@code length} samples, and after them the level that was taken off the repetition. */
    public RunningMean(AveragingWindow window, int leadCount, int length, int taper) {
        this.taper = taper;
        this.window = window;
        unitWeights = new double[leadCount];
        Arrays.fill(unitWeights, 1);
        sums = new double[leadCount][length + 1];
        weights = new double[leadCount][length + 1];
        squaredWeights = new double[leadCount][length + 1];
    }

    public int length() {
        return sums[0].length - 1;
    }

    /** Adds a repetition whose {@code n} samples start at index {@code from}, and whose level has been taken off. */
    public void add(int from, double[][] samples, int n, double[] levels) {
        add(from, samples, n, levels, unitWeights, 0);
    }

    /** The same with the sample at which it came, and a weight for each lead, which a sliding window does not take. */
    void add(int from, double[][] samples, int n, double[] levels, double[] leadWeights, long sample) {
        if (window.kind() == AveragingWindow.Kind.SLIDING && !Arrays.equals(leadWeights, unitWeights)) {
            throw new IllegalArgumentException("a sliding window does not keep weights");
        }
        float[][] values = new float[sums.length][n + 1];
        for (int lead = 0; lead < values.length; lead++) {
            for (int i = 0; i < n; i++) {
                values[lead][i] = (float) samples[lead][i];
            }
            values[lead][n] = (float) levels[lead];
        }
        Repetition repetition =
                new Repetition(new Chunk(from, values), isTimed() ? leadWeights.clone() : leadWeights, sample);
        boolean lapped = added++ % window.beats() == 0;
        if (window.kind() == AveragingWindow.Kind.SLIDING && held.size() == window.beats()) {
            accumulate(held.removeFirst(), -1);
        }
        if (window.kind() == AveragingWindow.Kind.EXPONENTIAL) {
            scale(window.decay());
        } else if (lapped && window.kind() != AveragingWindow.Kind.CAPPED) {
            // A fixed window starts again here. The others add their beats up afresh, so that rounding cannot pile up.
            scale(0);
            held.forEach(earlier -> accumulate(earlier, 1));
        }
        accumulate(repetition, 1);
        if (window.kind() == AveragingWindow.Kind.SLIDING || isTimed()) {
            held.add(repetition);
        }
    }

    /** In a timed window: drops the repetitions that came before this sample, but keeps at least {@code fewest}. */
    public void forgetBefore(long sample, int fewest) {
        while (held.size() > fewest && held.getFirst().sample < sample) {
            accumulate(held.removeFirst(), -1);
        }
    }

    /** In a timed window: lowers the weights of all repetitions so far in one lead. */
    public void fade(int lead, double factor) {
        if (!isTimed()) {
            throw new IllegalStateException("only a timed window keeps weights");
        }
        scale(lead, 0);
        for (Repetition earlier : held) {
            earlier.leadWeights[lead] *= factor;
            accumulate(earlier, lead, 1);
        }
    }

    /** The mean of one lead; NaN where no repetition has a sample. */
    public double[] mean(Scratch scratch, int lead) {
        double[] mean = scratch.array(length());
        for (int i = 0; i < length(); i++) {
            mean[i] = mean(lead, i);
        }
        return mean;
    }

    public double mean(int lead, int index) {
        return weights[lead][index] > NEGLIGIBLE_WEIGHT ? sums[lead][index] / weights[lead][index] : Double.NaN;
    }

    public double level(int lead) {
        return mean(lead, length());
    }

    public double weight(int lead, int index) {
        return weights[lead][index];
    }

    /** Among the leads. */
    public double largestWeight(int index) {
        double largest = 0;
        for (double[] lead : weights) {
            largest = Math.max(largest, lead[index]);
        }
        return largest;
    }

    /** The share of one repetition's noise power that is left in the mean: sum(a^2) / sum(a)^2. */
    public double noiseShare(int lead, int index) {
        double weight = weights[lead][index];
        return weight > NEGLIGIBLE_WEIGHT
                ? Math.max(0, Math.min(1, squaredWeights[lead][index] / (weight * weight)))
                : 1;
    }

    /** The weight of a repetition's sample. It falls towards the ends, or the mean would jump where a shorter one stops. */
    public double taper(int index, int length) {
        double ramp = Math.min(1, (Math.min(index, length - 1 - index) + 1.0) / (taper + 1));
        return Math.max(MIN_SAMPLE_WEIGHT, ramp * ramp * ramp);
    }

    private boolean isTimed() {
        return window.kind() == AveragingWindow.Kind.TIMED;
    }

    private void scale(double factor) {
        for (int lead = 0; lead < sums.length; lead++) {
            scale(lead, factor);
        }
    }

    private void scale(int lead, double factor) {
        for (int i = 0; i < sums[lead].length; i++) {
            scale(lead, i, factor);
        }
    }

    private void scale(int lead, int i, double factor) {
        boolean kept = weights[lead][i] * factor > NEGLIGIBLE_WEIGHT;
        sums[lead][i] = kept ? sums[lead][i] * factor : 0;
        weights[lead][i] = kept ? weights[lead][i] * factor : 0;
        squaredWeights[lead][i] = kept ? squaredWeights[lead][i] * factor * factor : 0;
    }

    private void accumulate(Repetition repetition, int sign) {
        for (int lead = 0; lead < sums.length; lead++) {
            accumulate(repetition, lead, sign);
        }
    }

    private void accumulate(Repetition repetition, int lead, int sign) {
        float[] values = repetition.values.microvolts()[lead];
        int last = values.length - 1;
        double mostWeight = window.kind() == AveragingWindow.Kind.CAPPED ? window.beats() : Double.POSITIVE_INFINITY;
        for (int i = 0; i <= last; i++) {
            int index = i == last ? length() : (int) repetition.values.firstSample() + i;
            if (Float.isFinite(values[i])) {
                double weight = repetition.leadWeights[lead] * (i == last ? 1 : taper(i, last));
                if (weights[lead][index] + weight > mostWeight) {
                    scale(lead, index, (mostWeight - weight) / weights[lead][index]);
                }
                sums[lead][index] += sign * weight * values[i];
                weights[lead][index] += sign * weight;
                squaredWeights[lead][index] += sign * weight * weight;
            }
        }
    }

    private Repetition persist(State state, @Nullable Repetition repetition) {
        Chunk values = Codecs.chunk(state, repetition == null ? null : repetition.values);
        if (!isTimed()) {
            return new Repetition(values, unitWeights, 0);
        }
        double[] leadWeights = repetition == null ? new double[sums.length] : repetition.leadWeights;
        state.values(leadWeights);
        return new Repetition(values, leadWeights, state.number(repetition == null ? 0 : repetition.sample));
    }

    @Override
    public void persist(State state) {
        state.values(sums);
        state.values(weights);
        state.values(squaredWeights);
        state.each(held, this::persist);
        added = state.number(added);
    }
}
