package org.isoline.dsp.alert;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.block.Tape;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;

/**
 * Watches what a detection stage hands on, and adds alerts to its results. It judges four times in a second of signal,
 * at fixed samples, so the alerts do not depend on the chunking.
 */
public final class AlertStage implements Stage {
    private static final double FRAME_SECONDS = 0.25;
    private static final int RECENT_FRAMES = 0xFF;
    private static final double LEAD_OFF_SECONDS = 2;
    private static final double DOUBTFUL_QUALITY = 0.25;
    private static final double SOUND_QUALITY = 0.4;
    private static final double RATE_BAND_BPM = 5;
    private static final double QTC_BAND_MS = 20;

    private final Stage detection;
    private final AlertLimits limits;
    private final Layout layout;
    private final Tape[] signal;
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final Rhythm rhythm = new Rhythm();
    private final Latch asystole;
    private final Latch bradycardia;
    private final Latch tachycardia;
    private final Latch longQtc;
    private final Latch unreadable;
    private long lastBeat;
    private long lastLive;
    private long lastLeadOff;
    private int loudFrames;

    public AlertStage(Stage detection, AlertLimits limits, Layout layout, long firstSample) {
        this.detection = detection;
        this.limits = limits;
        this.layout = layout;
        signal = Tape.of(layout.leadCount(), firstSample);
        asystole = new Latch(Alert.Kind.ASYSTOLE, 0, 3, layout);
        bradycardia = new Latch(Alert.Kind.BRADYCARDIA, 0, 10, layout);
        tachycardia = new Latch(Alert.Kind.TACHYCARDIA, 3, 5, layout);
        longQtc = new Latch(Alert.Kind.LONG_QTC, 10, 30, layout);
        unreadable = new Latch(Alert.Kind.UNREADABLE, 0, 3, layout);
        lastBeat = firstSample;
        lastLive = firstSample;
        lastLeadOff = firstSample;
    }

    @Override
    public void push(Chunk chunk, Output out) {
        detection.push(chunk, watching(out));
    }

    @Override
    public void finish(Output out) {
        detection.finish(watching(out));
        Stream.of(latches()).forEach(latch -> latch.clear(signal[0].end(), out));
    }

    private Output watching(Output out) {
        return new Output() {
            @Override
            public void samples(Chunk chunk) {
                watch(chunk, out);
                out.samples(chunk);
            }

            @Override
            public void rWave(RWave rWave) {
                out.rWave(rWave);
            }

            @Override
            public void tEnd(TEnd tEnd) {
                out.tEnd(tEnd);
            }
        };
    }

    private void watch(Chunk chunk, Output out) {
        for (int lead = 0; lead < signal.length; lead++) {
            signal[lead].append(chunk.microvolts()[lead], 0, chunk.length());
        }
        beats.addAll(chunk.beats());
        int frame = layout.samples(FRAME_SECONDS);
        // One sample beyond the frame, so that no judgement falls on the sample at which the recording may end.
        for (long now = signal[0].start() + frame; now < signal[0].end(); now += frame) {
            while (!beats.isEmpty() && beats.getFirst().rSample() < now) {
                lastBeat = beats.getFirst().rSample();
                rhythm.add(beats.removeFirst());
            }
            judge(Activity.of(signal, now - frame, now, layout), now, out);
            Tape.discardBefore(signal, now);
        }
    }

    private void judge(Activity activity, long now, Output out) {
        loudFrames = (loudFrames << 1 | (activity == Activity.LOUD ? 1 : 0)) & RECENT_FRAMES;
        lastLive = activity == Activity.DEAD ? lastLive : now;
        boolean leadOff = seconds(now - Math.max(lastLive, lastBeat)) >= LEAD_OFF_SECONDS;
        lastLeadOff = leadOff ? now : lastLeadOff;
        boolean noBeats = seconds(now - Math.max(lastBeat, lastLeadOff)) >= limits.asystoleSeconds();
        boolean loud = 2 * Integer.bitCount(loudFrames) >= Integer.bitCount(RECENT_FRAMES);
        if (leadOff || noBeats) {
            rhythm.forgetQuality();
        }
        boolean obscured = leadOff || (noBeats && loud);
        if (obscured || unreadable.raised() || rhythm.quality() < DOUBTFUL_QUALITY) {
            rhythm.forgetRate();
        }
        OptionalDouble none = OptionalDouble.empty();
        // Once raised, asystole stands until beats are back: neither chest compressions nor a lost lead disprove it.
        asystole.judge(
                noBeats && !loud && activity != Activity.DEAD,
                seconds(now - lastBeat) < 0.7 * limits.asystoleSeconds(),
                now,
                none,
                out);
        double bpm = rhythm.heartRateBpm();
        bradycardia.judge(
                bpm < limits.bradycardiaBpm(),
                bpm >= limits.bradycardiaBpm() + RATE_BAND_BPM,
                now,
                OptionalDouble.of(bpm),
                out);
        tachycardia.judge(
                bpm > limits.tachycardiaBpm(),
                bpm <= limits.tachycardiaBpm() - RATE_BAND_BPM,
                now,
                OptionalDouble.of(bpm),
                out);
        double qtcMs = rhythm.qtcMs();
        longQtc.judge(
                qtcMs > limits.longQtcMs() && !unreadable.raised(),
                qtcMs <= limits.longQtcMs() - QTC_BAND_MS,
                now,
                OptionalDouble.of(qtcMs),
                out);
        unreadable.judge(
                obscured || rhythm.quality() < DOUBTFUL_QUALITY,
                !obscured && !(rhythm.quality() < SOUND_QUALITY),
                now,
                none,
                out);
    }

    private double seconds(long samples) {
        return samples / layout.rateHz();
    }

    /** In the order of their kinds, which is the order in which changes at one sample come out. */
    private Latch[] latches() {
        return new Latch[] {asystole, bradycardia, tachycardia, longQtc, unreadable};
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(detection, rhythm);
        state.parts(signal);
        state.parts(latches());
        state.each(beats, Codecs::beat);
        lastBeat = state.number(lastBeat);
        lastLive = state.number(lastLive);
        lastLeadOff = state.number(lastLeadOff);
        loudFrames = state.number(loudFrames);
    }
}
