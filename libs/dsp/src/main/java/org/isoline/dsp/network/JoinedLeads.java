package org.isoline.dsp.network;

import java.util.Arrays;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Runs the {@link FrameNetwork}, and takes the mean of the leads' log odds by the weights that it gives them. */
public final class JoinedLeads implements Stateful {
    /** The frames that are taken at a time. */
    public static final int STEP = FrameNetwork.STEP;
    /** The waves of a step are those of so many frames earlier. */
    public static final int DELAY = 22;
    /** The log odds where every lead is missing. */
    public static final float ABSENT = -100;

    private static final int WAVES = FrameNetwork.WAVES;
    private static final int PATTERNS = FrameNetwork.PATTERNS;
    /** Its sixteenth power is negligible, but no denormal number, which would be slow. */
    private static final float LEAST_SHARE_ROOT = 0.02f;

    private final FrameNetwork network;
    /** For each lead, a bit for each recent frame that is there. The newest is the lowest. */
    private final long[] present;
    /** The weights were trained on two leads. Among many, they would leave the mean to the few that happen to be surest. */
    private final float sharpness;

    public JoinedLeads(int leadCount) {
        network = new FrameNetwork(FrameLayers.shipped(), leadCount);
        present = new long[leadCount];
        sharpness = (float) Math.min(1, Math.sqrt(2.0 / leadCount)) / 16;
    }

    /**
     * Takes so many steps of each lead's frames.
     *
     * @param waves gets each frame's log odds of each {@link FrameWave}
     * @param patterns gets each step's probability of each {@link RhythmPattern}
     */
    public void run(double[][] leads, int steps, SampleBuffer[] waves, SampleBuffer[] patterns) {
        try (Scratch scratch = Scratch.open()) {
            double[][] joined = scratch.arrays(WAVES);
            float[][] shown = new float[present.length][];
            float[] odds = new float[PATTERNS];
            for (int done = 0; done < steps; done += network.mostSteps()) {
                int count = Math.min(network.mostSteps(), steps - done);
                FrameNetwork.Work outputs = network.run(leads, done * STEP, count);
                for (int step = 0; step < count; step++) {
                    notePresent(leads, (done + step) * STEP);
                    for (int i = 0, frame = step * STEP; i < STEP; i++, frame++) {
                        int seen = select(outputs.waves, frame / 2, DELAY + STEP - 1 - i, shown);
                        for (int wave = 0, at = 2 * WAVES * (i % 2); wave < WAVES; wave++, at++) {
                            joined[wave][frame] = mean(shown, seen, at, at + WAVES);
                        }
                    }
                    append(shown, select(outputs.patterns, step, 0, shown), odds, patterns);
                }
                for (int wave = 0; wave < WAVES; wave++) {
                    waves[wave].append(joined[wave], 0, count * STEP);
                }
            }
        }
    }

    private void notePresent(double[][] leads, int from) {
        for (int lead = 0; lead < present.length; lead++) {
            for (int i = from; i < from + STEP; i++) {
                present[lead] = present[lead] << 1 | (Double.isFinite(leads[lead][i]) ? 1 : 0);
            }
        }
    }

    /** Lists this time's rows of the leads that are there at the frame of this age, and returns how many those are. */
    private int select(float[][] rows, int time, int age, float[][] shown) {
        int seen = 0;
        for (int lead = 0; lead < present.length; lead++) {
            if ((present[lead] >>> age & 1) != 0) {
                shown[seen++] = rows[time * present.length + lead];
            }
        }
        return seen;
    }

    @SuppressWarnings("EnumOrdinal") // The constants are in the order of the network's outputs.
    private void append(float[][] shown, int seen, float[] odds, SampleBuffer[] patterns) {
        for (int i = 0; i < PATTERNS; i++) {
            odds[i] = seen == 0 && i == RhythmPattern.NO_ECG.ordinal() ? 0 : mean(shown, seen, i, PATTERNS);
        }
        double[] probabilities = Softmax.of(odds);
        for (int i = 0; i < PATTERNS; i++) {
            patterns[i].append((float) probabilities[i]);
        }
    }

    private float mean(float[][] leads, int count, int oddsAt, int weightAt) {
        if (count < 2) {
            return count == 0 ? ABSENT : leads[0][oddsAt];
        }
        float highest = leads[0][weightAt];
        for (int lead = 1; lead < count; lead++) {
            highest = Math.max(highest, leads[lead][weightAt]);
        }
        float sum = 0;
        float total = 0;
        for (int lead = 0; lead < count; lead++) {
            // (1 + x / 16)^16 is near enough to e^x, and much cheaper.
            float share = 1 + (leads[lead][weightAt] - highest) * sharpness;
            share = share > LEAST_SHARE_ROOT ? share * share : LEAST_SHARE_ROOT * LEAST_SHARE_ROOT;
            share *= share;
            share *= share;
            share *= share;
            sum += share * leads[lead][oddsAt];
            total += share;
        }
        return sum / total;
    }

    @Override
    public void persist(State state) {
        network.persist(state);
        Arrays.setAll(present, lead -> state.number(present[lead]));
    }
}
