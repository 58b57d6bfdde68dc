package org.isoline.dsp.detection;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.delineation.BeatWindow;
import org.isoline.dsp.delineation.Delineation;
import org.isoline.dsp.delineation.PWaveLocator;
import org.isoline.dsp.delineation.TEndLocator;
import org.isoline.dsp.pacing.PacedBeats;
import org.isoline.dsp.pacing.PulseEraser;
import org.isoline.dsp.qrs.QrsDetector;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;

/**
 * Reports each R as soon as the detector is sure, and its T end when the next beat is known or overdue. Both moments
 * are sample indices, so neither the events nor their order depend on the chunking. The samples are handed on with
 * their beats once no beat in them can change. Detection and delineation see the signal without its pacing pulses.
 */
public final class DetectionStage implements Stage {
    private static final double BEFORE_R_SECONDS = PWaveLocator.BEFORE_R_SECONDS;
    private static final double AFTER_R_SECONDS = 1.2;
    private static final double LONGEST_BRIDGED_GAP_SECONDS = 0.1;

    private final QrsDetector detector;
    private final Delineation delineation;
    private final BeatClassifier classifier;
    private final Layout layout;
    private final long firstSample;
    private final SampleBuffer[] signal;
    private final List<RWave> awaiting = new ArrayList<>();
    private final List<Beat> unreleased = new ArrayList<>();
    private final Deque<Long> gapEnds = new ArrayDeque<>();
    private final PulseEraser eraser;
    private final PacedBeats pacedBeats;
    private long detected;
    private long released;
    private long lastR = -1;
    private int missingRun;

    public DetectionStage(QrsDetector detector, Optional<TEndLocator> locator, Layout layout, long firstSample) {
        this(detector, locator, BeatClassifier.NONE, layout, firstSample);
    }

    public DetectionStage(
            QrsDetector detector,
            Optional<TEndLocator> locator,
            BeatClassifier classifier,
            Layout layout,
            long firstSample) {
        this.detector = detector;
        this.classifier = classifier;
        this.delineation = new Delineation(locator, layout);
        this.layout = layout;
        this.firstSample = firstSample;
        this.signal = SampleBuffer.of(layout.leadCount(), firstSample);
        this.eraser = new PulseEraser(layout);
        this.pacedBeats = new PacedBeats(layout);
        this.detected = firstSample;
        this.released = firstSample;
    }

    @Override
    public void push(Chunk chunk, Output out) {
        for (int i = 0; i < chunk.pacingSamples().size(); i++) {
            eraser.add(chunk.pacingSamples().get(i));
        }
        for (int at = 0; at < chunk.length(); at += Block.MAX_LENGTH) {
            int n = Math.min(Block.MAX_LENGTH, chunk.length() - at);
            for (int lead = 0; lead < signal.length; lead++) {
                signal[lead].append(chunk.microvolts()[lead], at, n);
            }
            detect(eraser.advance(signal, false), out);
            if (at + n == chunk.length() || signal[0].end() - released > 8 * Block.MAX_LENGTH) {
                long settled = firstSample + detector.settledSample();
                release(
                        awaiting.isEmpty()
                                ? settled
                                : Math.min(settled, awaiting.get(0).rSample()),
                        out);
            }
        }
    }

    /** Shows the detector the signal up to this sample, without its pacing pulses. */
    private void detect(long until, Output out) {
        QrsDetector.Sink sink = sink(out);
        try (Scratch scratch = Scratch.open()) {
            double[][] leads = scratch.arrays(signal.length);
            while (detected < until) {
                int n = (int) Math.min(Block.MAX_LENGTH, until - detected);
                for (int lead = 0; lead < leads.length; lead++) {
                    signal[lead].read(detected, leads[lead], n);
                    eraser.erase(lead, detected, leads[lead], n);
                }
                noteGaps(leads, detected, n);
                List<Long> pulses = eraser.pulses(detected, detected + n);
                for (int i = 0; i < pulses.size(); i++) {
                    detector.pacingPulse(pulses.get(i) - firstSample);
                }
                detected += n;
                detector.process(leads, n, sink);
                if (!awaiting.isEmpty() && overdueAt(awaiting.get(0)) < detected) {
                    delineate(OptionalLong.empty(), detected, out);
                }
            }
        }
    }

    @Override
    public void finish(Output out) {
        detect(eraser.advance(signal, true), out);
        detector.finish(sink(out));
        if (!awaiting.isEmpty()) {
            delineate(OptionalLong.empty(), signal[0].end(), out);
        }
        release(signal[0].end(), out);
    }

    private QrsDetector.Sink sink(Output out) {
        return (r, decidedAt, quality) -> beat(firstSample + r, firstSample + decidedAt, quality, out);
    }

    private void beat(long rSample, long decidedAt, double quality, Output out) {
        if (rSample <= lastR || rSample < released || rSample > decidedAt || decidedAt >= signal[0].end()) {
            throw new IllegalStateException(
                    "the detector reported sample " + rSample + " out of turn, at " + decidedAt);
        }
        if (!awaiting.isEmpty()) {
            boolean inTime = decidedAt <= overdueAt(awaiting.get(0));
            delineate(inTime ? OptionalLong.of(rSample) : OptionalLong.empty(), decidedAt + 1, out);
        }
        forgetGapsBefore(rSample);
        OptionalDouble rrMs =
                lastR < 0 ? OptionalDouble.empty() : OptionalDouble.of(layout.milliseconds((double) (rSample - lastR)));
        long lastNeeded = Math.min(eraser.lastNeededFor(decidedAt), signal[0].end() - 1);
        RWave rWave = new RWave(rSample, rrMs, quality, lastNeeded);
        lastR = rSample;
        awaiting.add(rWave);
        out.emit(Event.of(rWave));
    }

    private long overdueAt(RWave rWave) {
        return Math.max(rWave.decidedAtSample(), rWave.rSample() + layout.samples(AFTER_R_SECONDS));
    }

    private void delineate(OptionalLong nextR, long seenUntil, Output out) {
        RWave rWave = awaiting.remove(0);
        long from = Math.max(signal[0].start(), rWave.rSample() - layout.samples(BEFORE_R_SECONDS));
        long to = Math.min(seenUntil, rWave.rSample() + layout.samples(AFTER_R_SECONDS));

        OptionalInt next = nextR.isPresent() ? OptionalInt.of((int) (nextR.getAsLong() - from)) : OptionalInt.empty();
        TEnd tEnd;
        boolean paced;
        try (Scratch scratch = Scratch.open()) {
            double[][] leads = new double[signal.length][];
            for (int lead = 0; lead < leads.length; lead++) {
                leads[lead] = scratch.copyOf(signal[lead], from, to);
                eraser.erase(lead, from, leads[lead], (int) (to - from));
            }
            BeatWindow window =
                    new BeatWindow(leads, (int) (to - from), (int) (rWave.rSample() - from), rWave.rrMs(), next);
            tEnd = delineation.measure(window, from, rWave.quality());
            List<Long> pulses = eraser.pulses(from, rWave.rSample() + 1);
            paced = pacedBeats.isPaced(new Beat(rWave, tEnd), pulses, leads, window.length(), from);
        }
        tEnd = classifier.classify(new Beat(rWave, tEnd), paced, nextR, nextR.isPresent() ? seenUntil : to);
        unreleased.add(new Beat(rWave, tEnd));
        out.emit(Event.of(tEnd));
    }

    // A beat may hide where all leads are missing, so no RR interval spans such a gap.
    private void noteGaps(double[][] leads, long from, int n) {
        int longest = layout.samples(LONGEST_BRIDGED_GAP_SECONDS);
        for (int i = 0; i < n; i++) {
            boolean missing = true;
            for (int lead = 0; missing && lead < leads.length; lead++) {
                missing = Double.isNaN(leads[lead][i]);
            }
            missingRun = missing ? Math.min(missingRun + 1, longest + 1) : 0;
            if (missingRun == longest) {
                gapEnds.add(from + i);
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

    private void release(long until, Output out) {
        if (until <= released) {
            return;
        }
        int count = 0;
        while (count < unreleased.size() && unreleased.get(count).rSample() < until) {
            count++;
        }
        List<Beat> beats = List.copyOf(unreleased.subList(0, count));
        unreleased.subList(0, count).clear();
        out.samples(new Chunk(released, SampleBuffer.floats(signal, released, until), beats));
        released = until;
        forgetGapsBefore(until);
        SampleBuffer.discardBefore(signal, until - layout.samples(BEFORE_R_SECONDS));
        eraser.discardBefore(signal[0].start());
    }

    @Override
    public void persist(State state) {
        int version = state.version(3);
        state.parts(detector, delineation);
        state.parts(signal);
        state.each(awaiting, Codecs::rWave);
        state.each(unreleased, Codecs::beat);
        state.eachNumber(gapEnds);
        released = state.number(released);
        lastR = state.number(lastR);
        missingRun = state.number(missingRun);
        if (version >= 2) {
            eraser.persist(state);
        }
        detected = version >= 2 ? state.number(detected) : signal[0].end();
        if (version >= 3) {
            delineation.persistPWaves(state);
            pacedBeats.persist(state);
        }
    }
}
