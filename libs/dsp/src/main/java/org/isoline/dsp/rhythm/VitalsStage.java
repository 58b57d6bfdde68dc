package org.isoline.dsp.rhythm;

import java.util.ArrayDeque;
import java.util.Deque;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;

/**
 * Follows what a detection stage hands on, and adds the vitals and the alerts to its results. It looks at the signal
 * four times a second, at fixed samples, so neither depends on the chunking.
 */
public final class VitalsStage implements Stage {
    private static final int FRAMES_A_SECOND = 4;

    private final Stage detection;
    private final Layout layout;
    private final SampleBuffer[] signal;
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final VitalsMeter meter;
    private final CurrentLimits limits;
    private final AlertRules alerts;

    public VitalsStage(Stage detection, CurrentLimits limits, Layout layout, long firstSample) {
        this.detection = detection;
        this.limits = limits;
        this.layout = layout;
        signal = SampleBuffer.of(layout.leadCount(), firstSample);
        meter = new VitalsMeter(layout, firstSample);
        alerts = new AlertRules(limits, layout);
    }

    @Override
    public void push(Chunk chunk, Output out) {
        detection.push(chunk, following(out));
    }

    @Override
    public void finish(Output out) {
        detection.finish(following(out));
        long frame = nextFrame();
        // A signal that ends on a whole second gets that second's vitals, but no alert that would last no time.
        if (endOf(frame) == signal[0].end() && frame % FRAMES_A_SECOND == 0) {
            measure(endOf(frame));
            out.emit(Event.of(meter.vitals(endOf(frame))));
        }
        alerts.clearAll(signal[0].end(), out);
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
        for (int lead = 0; lead < signal.length; lead++) {
            signal[lead].append(chunk.microvolts()[lead], 0, chunk.length());
        }
        beats.addAll(chunk.beats());
        for (long frame = nextFrame(); endOf(frame) < signal[0].end(); frame++) {
            long now = endOf(frame);
            limits.reach(now);
            measure(now);
            alerts.judgeFrame(meter, now, out);
            if (frame % FRAMES_A_SECOND == 0) {
                Vitals vitals = meter.vitals(now);
                out.emit(Event.of(vitals));
                alerts.judgeVitals(vitals, meter.isBeatOverdue(now), out);
            }
        }
    }

    private void measure(long now) {
        while (!beats.isEmpty() && beats.getFirst().rSample() < now) {
            meter.add(beats.removeFirst());
        }
        meter.add(SignalActivity.of(signal, signal[0].start(), now, layout), now);
        SampleBuffer.discardBefore(signal, now);
    }

    /** The first frame that is not yet measured. Frames count from the recording's start, whatever its holes. */
    private long nextFrame() {
        long frame = (long) (signal[0].start() * FRAMES_A_SECOND / layout.rateHz());
        while (endOf(frame) <= signal[0].start()) {
            frame++;
        }
        return frame;
    }

    private long endOf(long frame) {
        return Math.round(frame * layout.rateHz() / FRAMES_A_SECOND);
    }

    @Override
    public void persist(State state) {
        int version = state.version(2);
        detection.persist(state);
        if (version == 1) {
            loadFirstLayout(state);
            return;
        }
        state.parts(meter, alerts);
        state.parts(signal);
        state.each(beats, Codecs::beat);
    }

    private void loadFirstLayout(State state) {
        meter.loadFirstLayout(
                state,
                s -> {
                    s.parts(signal);
                    alerts.loadFirstLayout(s);
                },
                s -> s.each(beats, Codecs::beat));
        alerts.assume(Alert.Kind.UNREADABLE, meter.isUnreadable());
    }
}
