package org.isoline.dsp.rhythm;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Function;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.detection.BeatClassifier;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;

/**
 * Runs a detection stage with the rhythm step, and adds the vitals and the alerts to its results. It looks at what that
 * stage has handed on four times a second, at fixed samples, so nothing depends on the chunking.
 */
public final class VitalsStage implements Stage {
    private static final int TICKS_A_SECOND = 4;
    private static final int SLICE = 4096;
    private static final double PULSE_TAIL_SECONDS = 0.1;

    private final Stage detection;
    private final Layout layout;
    private final RhythmSignal signal;
    private final Optional<RhythmAnalyser> analyser;
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final Deque<Long> pulses = new ArrayDeque<>();
    private final VitalsMeter meter;
    private final CurrentLimits limits;
    private final AlertRules alerts;
    private long measuredUntil;
    private long handedOnUntil;

    /**
     * What stays the same for a whole recording.
     *
     * @param rhythm empty without a rhythm step
     * @param calibrated false if the values are raw counts, which give no ST level
     */
    public record Settings(Layout layout, Optional<RhythmModels> rhythm, CurrentLimits limits, boolean calibrated) {}

    /** {@code detection} builds the stage that finds the beats, around the classifier that it is given. */
    public VitalsStage(Function<BeatClassifier, Stage> detection, Settings settings, long firstSample) {
        layout = settings.layout;
        limits = settings.limits;
        signal = new RhythmSignal(layout);
        analyser = settings.rhythm.map(models -> new RhythmAnalyser(models, signal, layout));
        this.detection = detection.apply(analyser.isPresent() ? analyser.get() : BeatClassifier.NONE);
        meter = new VitalsMeter(layout, firstSample, analyser.isPresent(), settings.calibrated);
        alerts = new AlertRules(settings.limits, layout);
        measuredUntil = firstSample;
        handedOnUntil = firstSample;
    }

    @Override
    public void push(Chunk chunk, Output out) {
        // In slices, so that no buffer grows with the size of a chunk.
        for (long from = chunk.firstSample(); from < chunk.endSample(); from += SLICE) {
            Chunk slice = chunk.slice(from, Math.min(from + SLICE, chunk.endSample()));
            signal.append(slice);
            pulses.addAll(slice.pacingSamples());

            detection.push(slice, following(out));
        }
    }

    @Override
    public void finish(Output out) {
        detection.finish(following(out));
        long tick = nextTick();
        // A signal that ends on a whole second gets that second's vitals, but no alert that would last no time.
        if (sampleOf(tick) == handedOnUntil && tick % TICKS_A_SECOND == 0) {
            measure(handedOnUntil);
            out.emit(Event.of(meter.vitals(handedOnUntil)));
        }
        alerts.clearAll(handedOnUntil, out);
    }

    private Output following(Output out) {
        return Output.of(
                chunk -> {
                    follow(chunk, out);
                    out.samples(chunk);
                },
                out::emit);
    }

    private void follow(Chunk chunk, Output out) {
        handedOnUntil = chunk.endSample();
        beats.addAll(chunk.beats());
        for (long tick = nextTick(); sampleOf(tick) < handedOnUntil; tick++) {
            long now = sampleOf(tick);
            limits.reach(now);
            alerts.judgeTick(meter, measure(now), now, out);
            if (tick % TICKS_A_SECOND == 0) {
                Vitals vitals = meter.vitals(now);
                out.emit(Event.of(vitals));
                alerts.judgeVitals(vitals, meter, out);
            }
        }
    }

    /** Takes all up to this sample, and returns the highest rate of a ventricular run among the new beats, or NaN. */
    private double measure(long now) {
        double runBpm = Double.NaN;
        while (!beats.isEmpty() && beats.getFirst().rSample() < now) {
            takeFindingsBefore(beats.getFirst().rSample() + 1);
            meter.add(beats.removeFirst());
            double bpm = meter.ventricularRunBpm(alerts.runBeats());
            runBpm = Double.isNaN(runBpm) || bpm > runBpm ? bpm : runBpm;
        }
        takeFindingsBefore(now);
        long to = signal.completeAt(now);
        // A state of 0.1.0 has no frames for the samples that detection was holding back.
        boolean framed = signal.started() && signal.frameAt(measuredUntil) >= 0;
        while (!pulses.isEmpty() && pulses.getFirst() < measuredUntil - layout.samples(PULSE_TAIL_SECONDS)) {
            pulses.removeFirst();
        }
        // A pacing pulse shows that the leads are on, and its tail is no noise.
        boolean paced = !pulses.isEmpty() && pulses.getFirst() < now;
        meter.add(
                framed && !paced
                        ? SignalActivity.of(signal, signal.completeAt(measuredUntil), to)
                        : SignalActivity.QUIET,
                now);
        if (framed) {
            signal.discardBefore(to - WindowClassifier.FRAMES - RhythmSignal.LAG);
        }
        measuredUntil = now;
        return runBpm;
    }

    private void takeFindingsBefore(long sample) {
        analyser.ifPresent(rhythm -> rhythm.takeBefore(sample, meter::add));
    }

    /** The first tick that is not yet measured. Ticks count from the recording's start, whatever its holes. */
    private long nextTick() {
        long tick = (long) (measuredUntil * TICKS_A_SECOND / layout.rateHz());
        while (sampleOf(tick) <= measuredUntil) {
            tick++;
        }
        return tick;
    }

    private long sampleOf(long tick) {
        return Math.round(tick * layout.rateHz() / TICKS_A_SECOND);
    }

    @Override
    public void persist(State state) {
        int version = state.version(2);
        detection.persist(state);
        if (version == 1) {
            loadFirstLayout(state);
            return;
        }
        state.parts(meter, alerts, signal);
        analyser.ifPresent(state::parts);
        state.each(beats, Codecs::beat);
        state.eachNumber(pulses);
        measuredUntil = state.number(measuredUntil);
        handedOnUntil = state.number(handedOnUntil);
    }

    /** The rhythm step starts with the next samples. */
    private void loadFirstLayout(State state) {
        SampleBuffer[] unmeasured = SampleBuffer.of(layout.leadCount(), 0);
        meter.loadFirstLayout(
                state,
                s -> {
                    s.parts(unmeasured);
                    alerts.loadFirstLayout(s);
                },
                s -> s.each(beats, Codecs::beat));
        alerts.assume(Alert.Kind.UNREADABLE, meter.isUnreadable());
        measuredUntil = unmeasured[0].start();
        handedOnUntil = unmeasured[0].end();
    }
}
