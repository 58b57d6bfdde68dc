package org.isoline.dsp.frames;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.delineation.WaveOdds;
import org.isoline.dsp.frontend.RhythmSignal;
import org.isoline.dsp.network.FrameWave;
import org.isoline.dsp.network.JoinedLeads;
import org.isoline.dsp.network.RhythmPattern;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * What the network finds in the resampled signal. It runs as far as the signal has come, which depends on the chunking.
 * So each question names the sample that its asker has reached, and is answered from the signal before that sample.
 */
@SuppressWarnings("EnumOrdinal") // The constants are in the order of the values that they index.
public final class WaveFrames implements Stateful {
    private static final int STEP = JoinedLeads.STEP;
    private static final int MOST_STEPS = 32;
    private static final int CORE_FRAMES = 4;
    private static final double P_WAVE_LOG_ODDS = -0.8;
    private static final double LEAST_P_STRENGTH = 2;
    /** A detector that takes over may still ask about a candidate that the one before it had settled. */
    private static final int KEPT_WAVE_FRAMES = 20;

    private static final int KEPT_P_WAVE_FRAMES = 10 * RhythmSignal.RATE_HZ;
    private static final int KEPT_PATTERN_FRAMES = 2 * RhythmSignal.RATE_HZ;

    private final RhythmSignal signal;
    private final JoinedLeads network;
    private final SampleBuffer[] waves = SampleBuffer.of(FrameWave.values().length, -JoinedLeads.DELAY);
    private final SampleBuffer[] patterns = SampleBuffer.of(RhythmPattern.values().length, 0);
    private final Deque<AtrialWave> pWaves = new ArrayDeque<>();
    private long pOnset;
    private double pStrength;
    private long endedAt = Long.MAX_VALUE;

    WaveFrames(RhythmSignal signal) {
        this.signal = signal;
        network = new JoinedLeads(signal.leadCount());
    }

    void advance() {
        advanceTo(signal.end() / STEP);
    }

    /** Holds the last frame, until the network has given the waves up to it. */
    void finish(long endSample) {
        endedAt = endSample;
        advanceTo((signal.end() + JoinedLeads.DELAY) / STEP + 1);
    }

    private void advanceTo(long steps) {
        while (patterns[0].end() < steps) {
            long from = patterns[0].end() * STEP;
            int count = (int) Math.min(MOST_STEPS, steps - patterns[0].end()) * STEP;
            try (Scratch scratch = Scratch.open()) {
                double[][] leads = new double[signal.leadCount()][];
                Arrays.setAll(leads, lead -> signal.read(scratch, lead, from, from + count, Long.MAX_VALUE));
                network.run(leads, count / STEP, waves, patterns);
                findPWaves(count);
            }
        }
    }

    private void findPWaves(int newFrames) {
        SampleBuffer p = waves[FrameWave.P.ordinal()];
        for (long frame = p.end() - newFrames; frame < p.end(); frame++) {
            if (p.get(frame) > P_WAVE_LOG_ODDS) {
                pOnset = pStrength == 0 ? frame : pOnset;
                pStrength += Softmax.probability(p.get(frame));
            } else {
                if (pStrength >= LEAST_P_STRENGTH) {
                    pWaves.add(new AtrialWave(pOnset, frame, pStrength));
                }
                pStrength = 0;
            }
        }
    }

    private long stepsAt(long sample) {
        return Math.max(0, Math.floorDiv(signal.completeAt(sample), STEP));
    }

    /** The waves of the frames before this one are known at this sample. */
    private long knownAt(long sample) {
        return sample >= endedAt ? signal.end() : stepsAt(sample) * STEP - JoinedLeads.DELAY;
    }

    /** The highest log odds of a wave between two samples; NaN if none of those frames is known yet. */
    public double highest(FrameWave wave, long from, long to, long seenUntil) {
        double highest = Double.NaN;
        long end = Math.min(knownAt(seenUntil), Math.round(signal.frameAt(to)) + 1);
        for (long frame = Math.max(0, Math.round(signal.frameAt(from))); frame < end; frame++) {
            double odds = waves[wave.ordinal()].get(frame);
            highest = odds <= highest ? highest : odds;
        }
        return highest;
    }

    /** The same for a QRS complex with its R at this sample. */
    public double complexOdds(long r, long seenUntil) {
        long core = Math.round(signal.sampleAt(CORE_FRAMES) - signal.sampleAt(0));
        return highest(FrameWave.QRS, r - core, r + core, seenUntil);
    }

    /** For a window between these samples. It lasts until the scratch is closed. */
    public WaveOdds odds(Scratch scratch, long from, long to, long seenUntil) {
        long first = (long) Math.ceil(signal.frameAt(from));
        long end = Math.max(first, Math.min(knownAt(seenUntil), (long) signal.frameAt(to)));
        return new WaveOdds(
                copy(scratch, FrameWave.P, first, end),
                copy(scratch, FrameWave.QRS, first, end),
                copy(scratch, FrameWave.ST_T, first, end),
                (int) (end - first),
                signal.sampleAt((double) first) - from,
                signal.sampleAt(1) - signal.sampleAt(0));
    }

    private double[] copy(Scratch scratch, FrameWave wave, long first, long end) {
        return end > first ? scratch.copyOf(waves[wave.ordinal()], first, end) : new double[0];
    }

    /** The onsets of the P waves of this strength that begin between two samples, at most ten seconds apart. */
    public long[] pOnsets(long from, long to, double strength, long seenUntil) {
        double earliest =
                Math.max(signal.frameAt(from), signal.frameAt(to) - KEPT_P_WAVE_FRAMES + RhythmSignal.RATE_HZ);
        long known = knownAt(seenUntil);
        return pWaves.stream()
                .filter(wave -> wave.onsetFrame() >= earliest
                        && wave.onsetFrame() < signal.frameAt(to)
                        && wave.endFrame() < known
                        && wave.strength() >= strength)
                .mapToLong(wave -> Math.round(signal.sampleAt((double) wave.onsetFrame())))
                .toArray();
    }

    /** The mean over the second before this sample. */
    public Patterns patterns(long sample) {
        long end = stepsAt(sample);
        long first = Math.max(0, end - RhythmSignal.RATE_HZ / STEP);
        double[] means = new double[patterns.length];
        for (int i = 0; i < means.length; i++) {
            for (long step = first; step < end; step++) {
                means[i] += patterns[i].get(step) / (end - first);
            }
        }
        return new Patterns(means);
    }

    void discardBefore(long sample) {
        long frame = (long) signal.frameAt(sample) - 1;
        SampleBuffer.discardBefore(waves, frame - KEPT_WAVE_FRAMES);
        SampleBuffer.discardBefore(patterns, (frame - KEPT_PATTERN_FRAMES) / STEP);
        while (!pWaves.isEmpty() && pWaves.getFirst().onsetFrame() < frame - KEPT_P_WAVE_FRAMES) {
            pWaves.removeFirst();
        }
    }

    @Override
    public void persist(State state) {
        network.persist(state);
        state.parts(waves);
        state.parts(patterns);
        state.each(pWaves, AtrialWave::through);
        pOnset = state.number(pOnset);
        pStrength = state.number(pStrength);
    }
}
