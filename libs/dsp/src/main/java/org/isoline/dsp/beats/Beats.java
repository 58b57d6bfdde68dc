package org.isoline.dsp.beats;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.isoline.dsp.RWave;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.frames.WaveFrames;
import org.isoline.dsp.frontend.FrontEnd;
import org.isoline.dsp.network.FrameWave;
import org.isoline.dsp.network.RhythmPattern;
import org.isoline.dsp.qrs.QrsDetector;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Reports each R as soon as the detector is sure, and once more when its beat can be measured: when the next one is known
 * or overdue. Both moments are sample indices, so neither the reports nor their order depend on the chunking.
 */
public final class Beats implements Stateful {
    private static final double AFTER_R_SECONDS = 1.2;
    private static final double LONGEST_BRIDGED_GAP_SECONDS = 0.1;

    /** The frames have reached a sample so long after it. */
    private static final double FRAMES_LAG_SECONDS = 0.32;

    private static final double START_SECONDS = 0.3;
    private static final double HALF_QRS_SECONDS = 0.05;

    private static final double SURE_LOG_ODDS = 1.5;
    private static final double MOST_NO_ECG = 0.2;
    private static final double HALF_P_SECONDS = 0.06;
    private static final double TALLEST_P_UV = 300;

    private final FrontEnd signal;
    private final WaveFrames frames;
    private final QrsDetector detector;
    private final Layout layout;
    private final long firstSample;
    private final List<Report> reports = new ArrayList<>();

    /** The beats that are not yet complete. All but the last only wait for the frames to reach the next one. */
    private final List<RWave> open = new ArrayList<>();

    private final Deque<Long> gapEnds = new ArrayDeque<>();

    private long detected;
    private long finalUntil;
    private long lastR = -1;
    private int missingRun;

    /** News of a beat. */
    public sealed interface Report {}

    public record Detected(RWave rWave) implements Report {}

    /**
     * A beat whose signal is all there.
     *
     * @param nextR that of the next beat, if it came in time
     * @param windowEnd the beat's own waves lie before this sample
     * @param seenUntil the signal may be read up to, and without, this sample, whatever the chunking
     */
    public record Complete(RWave rWave, OptionalLong nextR, long windowEnd, long seenUntil) implements Report {}

    public Beats(FrontEnd signal, WaveFrames frames, QrsDetector detector, Layout layout, long firstSample) {
        this.frames = frames;
        this.signal = signal;
        this.detector = detector;
        this.layout = layout;
        this.firstSample = firstSample;
        detected = firstSample;
        finalUntil = firstSample;
        detector.consult((sample, seenSample) -> opinion(firstSample + sample, firstSample + seenSample + 1));
    }

    /** Runs the detector over the new signal. The list is valid until the next call. */
    public List<Report> detect(boolean ended) {
        reports.clear();
        long until = signal.settle(ended);
        try (Scratch scratch = Scratch.open()) {
            double[][] leads = scratch.arrays(layout.leadCount());
            while (detected < until) {
                int n = (int) Math.min(Block.MAX_LENGTH, until - detected);
                signal.read(detected, leads, n);
                noteGaps(leads, n);
                for (long pulse : signal.pulses(detected, detected + n)) {
                    detector.pacingPulse(pulse - firstSample);
                }
                detected += n;
                detector.process(leads, n, this::found);
                completeFollowed(detected);
                if (open.size() == 1 && overdueAt(open.get(0)) < detected) {
                    complete(OptionalLong.empty(), detected);
                }
            }
        }
        if (ended) {
            detector.finish(this::found);
            while (!open.isEmpty()) {
                complete(open.stream().skip(1).mapToLong(RWave::rSample).findFirst(), signal.end());
            }
        }
        long settled = ended ? signal.end() : firstSample + detector.settledSample();
        finalUntil = Math.max(
                finalUntil,
                open.isEmpty() ? settled : Math.min(settled, open.get(0).rSample()));
        forgetGapsBefore(finalUntil);
        return reports;
    }

    /** Every beat before this sample has been reported complete. */
    public long finalUntil() {
        return finalUntil;
    }

    /** The detector counts from its own first sample. */
    private void found(long r, long decided, double quality) {
        long rSample = firstSample + r;
        long decidedAt = firstSample + decided;
        if (rSample <= lastR || rSample < finalUntil || rSample > decidedAt || decidedAt >= signal.end()) {
            throw new IllegalStateException(
                    "the detector reported sample " + rSample + " out of turn, at " + decidedAt);
        }
        if (detector.yieldsToFrames() && isOtherWave(rSample, decidedAt + 1)) {
            return;
        }
        completeFollowed(decidedAt + 1);
        if (open.size() == 1) {
            if (decidedAt > overdueAt(open.get(0))) {
                complete(OptionalLong.empty(), decidedAt + 1);
            } else if (framesReach(rSample) <= decidedAt + 1) {
                complete(OptionalLong.of(rSample), decidedAt + 1);
            }
        }
        forgetGapsBefore(rSample);
        OptionalDouble rrMs =
                lastR < 0 ? OptionalDouble.empty() : OptionalDouble.of(layout.milliseconds((double) (rSample - lastR)));
        lastR = rSample;
        open.add(new RWave(rSample, rrMs, quality, signal.lastNeededFor(decidedAt)));
        reports.add(new Detected(open.get(open.size() - 1)));
    }

    /** A quick detector knows the next beat before the frames have seen the waves up to it. */
    private void completeFollowed(long seenUntil) {
        while (open.size() > 1 && framesReach(open.get(1).rSample()) <= seenUntil) {
            complete(
                    OptionalLong.of(open.get(1).rSample()),
                    framesReach(open.get(1).rSample()));
        }
    }

    private long framesReach(long sample) {
        return sample + layout.samples(FRAMES_LAG_SECONDS);
    }

    /** The frames mark the likeliest complexes in noise too, so they have a say only where they see an ECG. */
    private double opinion(long r, long seenUntil) {
        return frames.patterns(seenUntil).of(RhythmPattern.NO_ECG) > MOST_NO_ECG
                ? Double.NaN
                : frames.complexOdds(r, seenUntil);
    }

    /** The detector can take a P wave for a beat in heart block, and whatever a recording begins with. */
    private boolean isOtherWave(long r, long seenUntil) {
        double qrs = frames.complexOdds(r, seenUntil);
        if (r - firstSample < layout.samples(START_SECONDS)) {
            // A complex that the start cuts off cannot be told from the amplifier's settling.
            return r - firstSample < layout.samples(HALF_QRS_SECONDS) || qrs < 0;
        }
        return qrs < -SURE_LOG_ODDS
                && frames.highest(FrameWave.P, r, r, seenUntil) > SURE_LOG_ODDS
                && isSmall(r, seenUntil);
    }

    /** The frames do not see a wave's size, and take a small, round complex for a P wave. */
    private boolean isSmall(long r, long seenUntil) {
        long from = r - layout.samples(HALF_P_SECONDS);
        int length = (int) (Math.min(seenUntil, r + layout.samples(HALF_P_SECONDS)) - from);
        double[][] leads = new double[layout.leadCount()][length];
        signal.read(from, leads, length);
        return Arrays.stream(leads)
                .map(lead -> Arrays.stream(lead).filter(Double::isFinite).summaryStatistics())
                .noneMatch(wave -> wave.getMax() - wave.getMin() > TALLEST_P_UV);
    }

    private void complete(OptionalLong nextR, long seenUntil) {
        RWave rWave = open.remove(0);
        long windowEnd = Math.min(seenUntil, rWave.rSample() + layout.samples(AFTER_R_SECONDS));
        reports.add(new Complete(rWave, nextR, windowEnd, nextR.isPresent() ? seenUntil : windowEnd));
    }

    private long overdueAt(RWave rWave) {
        return Math.max(rWave.decidedAtSample(), rWave.rSample() + layout.samples(AFTER_R_SECONDS));
    }

    // A beat may hide where all leads are missing, so no RR interval spans such a gap.
    private void noteGaps(double[][] leads, int n) {
        int longest = layout.samples(LONGEST_BRIDGED_GAP_SECONDS);
        for (int i = 0; i < n; i++) {
            boolean missing = true;
            for (int lead = 0; missing && lead < leads.length; lead++) {
                missing = Double.isNaN(leads[lead][i]);
            }
            missingRun = missing ? Math.min(missingRun + 1, longest + 1) : 0;
            if (missingRun == longest) {
                gapEnds.add(detected + i);
            }
        }
    }

    private void forgetGapsBefore(long sample) {
        while (!gapEnds.isEmpty() && gapEnds.getFirst() < sample) {
            if (gapEnds.removeFirst() > lastR) {
                lastR = -1;
            }
        }
    }

    @Override
    public void persist(State state) {
        detector.persist(state);
        state.each(open, Codecs::rWave);
        state.eachNumber(gapEnds);
        detected = state.number(detected);
        finalUntil = state.number(finalUntil);
        lastR = state.number(lastR);
        missingRun = state.number(missingRun);
    }
}
