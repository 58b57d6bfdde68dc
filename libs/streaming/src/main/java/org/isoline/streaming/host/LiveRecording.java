package org.isoline.streaming.host;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.order.Sequencer;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Resumption;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Durable;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.BedChange;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.streaming.lifecycle.KnownRecording;
import org.isoline.streaming.lifecycle.OpenRecording;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;

/** One recording in memory: its sequencer, its stage, and the progress of what they have put out. */
final class LiveRecording {
    /** The layout of a snapshot: this number, and a {@link Durable}. */
    private static final int LAYOUT = 2;

    /** The field with the stage's learnt state. Another version of the methods does not find it. */
    private static final String LEARNT = "learnt." + Stage.VERSION;

    /** How much signal a fresh stage learns from, before the first sample that it has to put out. */
    private static final double RELEARNT_SECONDS = 5;

    /** A clash is over when the second device has not been heard of for this much signal. */
    private static final double CLASH_SECONDS = 30;

    final OpenRecording open;
    /** With its present pipeline. */
    Recording recording;

    final Sequencer sequencer;
    final OutputProgress progress = new OutputProgress();
    private final RecentInput recent;
    private final StageDefinition definition;
    private final Stage stage;
    private Optional<String> failure = Optional.empty();
    private Envelope.Remark remark = Envelope.Remark.NONE;

    /** Its feed has named another patient than before, so its first limits say that. */
    private boolean beginsStay;

    /** The progress as it was after the last input that went well. */
    byte[] settledProgress = State.save(progress);

    /** The end of the last chunk that the stage was given, even if it failed on it. */
    long reachedSample;

    LiveRecording(StageContext stageContext, OpenRecording open) {
        this.definition = stageContext.definition();
        this.open = open;
        this.recording = open.recording();
        this.sequencer = open.sequencer();
        this.recent = new RecentInput(recording.leads().size());
        this.stage = stageContext.stages().apply(recording.plan());
    }

    /** {@code before} is what had come of a recording that goes on without its state. */
    LiveRecording(StageContext stageContext, Recording recording, Optional<Coverage> before) {
        this(stageContext, opened(stageContext.definition(), recording, before));
    }

    private static OpenRecording opened(StageDefinition definition, Recording recording, Optional<Coverage> before) {
        KnownRecording known = new KnownRecording(recording, before.orElseGet(Coverage::new));
        return definition.facesDevices()
                ? OpenRecording.ofDevice(known, before.isPresent())
                : OpenRecording.ofStage(known);
    }

    void beginStay() {
        beginsStay = true;
    }

    void accept(Envelope envelope, long offset, Outbox outbox) {
        failure = envelope.failure();
        long atSample = sequencer.coverage().nextSample();
        if (envelope.remark() == Envelope.Remark.CLASH) {
            progress.clashAt = atSample;
            mark(Alert.Kind.DEVICE_CLASH, true, outbox);
            return;
        }
        remark = envelope.remark();
        mark(Alert.Kind.SILENT, remark == Envelope.Remark.CUT_OFF, outbox);
        if (progress.clashAt >= 0 && atSample - progress.clashAt > CLASH_SECONDS * recording.rateHz()) {
            progress.clashAt = -1;
            mark(Alert.Kind.DEVICE_CLASH, false, outbox);
        }
        replay(envelope.arrival(offset), outbox);
    }

    /** Throws {@link ImpossibleException} for a pipeline that this recording cannot change to. */
    BedChange checked(BedChange change) {
        try {
            return change.pipeline()
                    .map(wanted -> recording.plan().changedTo(PipelineSpec.parse(wanted)))
                    .map(pipeline -> BedChange.ofPipeline(change.atSample(), pipeline.toString()))
                    .orElse(change);
        } catch (SpecException e) {
            throw new ImpossibleException(String.valueOf(e.getMessage()));
        }
    }

    void change(BedChange change, Outbox outbox) {
        stage.change(change, guarded(outbox));
        if (change.newPatient()) {
            recent.cutAt(progress.samplesUntil());
        }
    }

    /** Runs a chunk, or a journal entry again. */
    void replay(Arrival entry, Outbox outbox) {
        sequencer.offer(entry, new Forwarder(outbox));
    }

    /** A stage that only hands ordered chunks on has nothing to remember: Kafka's own offsets say where it is. */
    boolean needsNoJournal() {
        return stage.isIdle();
    }

    /** Without a journal, it could not tell after a crash which of the joined records it has had. */
    boolean mayJoin(Envelope envelope) {
        return !needsNoJournal() && sequencer.isNextInOrder(envelope.chunk());
    }

    /** Raises or clears an alert about the device, if this stage writes alerts. */
    void mark(Alert.Kind kind, boolean raised, Outbox outbox) {
        if (!raised && !progress.standing().containsKey(kind)) {
            return;
        }
        Optional<String> detail = Optional.of(
                        "two devices send under the id " + recording.streamId() + ", and only one is watched")
                .filter(words -> raised && kind == Alert.Kind.DEVICE_CLASH);
        Alert alert = new Alert(kind, raised, sequencer.coverage().nextSample(), OptionalDouble.empty(), detail);
        if (definition.eventTopics().contains(EventTopic.ALERTS)
                && !recording.isOff(Catalogue.ALERTS)
                && progress.changes(alert)) {
            output(outbox).emit(Event.of(alert));
        }
    }

    /** Raises the standing alerts again at their own samples, for those who have erased the first raisings. */
    void restateAlerts(Outbox outbox) {
        progress.standing()
                .forEach((kind, atSample) -> output(outbox)
                        .emit(Event.of(new Alert(
                                kind,
                                true,
                                atSample < 0 ? progress.samplesUntil() : atSample,
                                OptionalDouble.empty()))));
    }

    /** Tells the later stages that a second device sends. */
    void reportClash(Outbox outbox) {
        outbox.send(Envelope.empty(recording, progress.samplesUntil()).with(Envelope.Remark.CLASH));
    }

    void cutOff(boolean silent, Outbox outbox) {
        remark = silent ? Envelope.Remark.CUT_OFF : Envelope.Remark.NONE;
        sequencer.cutOff(silent, new Forwarder(outbox));
    }

    /** Closes the recording as failed, from where its last good input left it. */
    void fail(String why, Outbox outbox) {
        State.load(progress, settledProgress);
        close(progress.samplesUntil(), Optional.of(why), outbox);
    }

    private void close(long atSample, Optional<String> why, Outbox outbox) {
        progress.giveUpBefore(Long.MAX_VALUE, output(outbox));
        progress.clearAlerts(output(outbox));
        outbox.markers(recording, atSample, why, remark);
    }

    Output output(Outbox outbox) {
        return Output.of(chunk -> outbox.samples(recording, chunk, remark), event -> {
            if (event instanceof Event.OfLimits stated
                    && stated.limits().pipeline().isPresent()) {
                recording = recording.withPipeline(stated.limits().pipeline().get());
                open.known().describe(recording);
            }
            outbox.event(recording, ofNewPatient(event), remark, progress.standing());
        });
    }

    private Event ofNewPatient(Event event) {
        if (!beginsStay || !(event instanceof Event.OfLimits stated)) {
            return event;
        }
        beginsStay = false;
        LimitsInForce limits = stated.limits();
        return Event.of(new LimitsInForce(
                limits.fromSample(), LimitsInForce.Cause.NEW_PATIENT, limits.initial(), limits.changed()));
    }

    private Output guarded(Outbox outbox) {
        return progress.guarding(output(outbox), recording.rateHz());
    }

    byte[] snapshot() {
        Durable fields = new Durable();
        fields.put("sequencer", sequencer);
        fields.put("lifeCycle", open.known());
        fields.put("beginsStay", this::persistStay);
        fields.put("recent", recent);
        stage.keep(fields);
        fields.put(LEARNT, stage);
        return State.save(state -> {
            state.version(LAYOUT);
            fields.persist(state);
        });
    }

    /** The fields of a snapshot of this or a later release. */
    static Durable fieldsOf(byte[] snapshot) {
        Durable fields = new Durable();
        State.load(
                state -> {
                    state.version(LAYOUT);
                    fields.persist(state);
                },
                snapshot);
        return fields;
    }

    /**
     * Goes on from a snapshot, once {@link #progress} is loaded. Where the learnt state is of no use, the stage learns
     * again from the recent input, and what it says of that input is dropped as sent before.
     */
    void restore(Durable fields, boolean withLearnt, Outbox outbox) {
        fields.load("lifeCycle", open.known());
        fields.load("sequencer", sequencer);
        fields.load("beginsStay", this::persistStay);
        fields.load("recent", recent);
        if (withLearnt && fields.get(LEARNT).isPresent()) {
            fields.load(LEARNT, stage);
        } else {
            stage.resume(new Resumption(
                    fields,
                    progress.samplesUntil(),
                    Set.copyOf(progress.standing().keySet())));
            recent.chunks().forEach(chunk -> SlicedPush.push(stage, chunk, guarded(outbox)));
        }
    }

    private void persistStay(State state) {
        beginsStay = state.flag(beginsStay);
    }

    private final class Forwarder implements Sequencer.Sink {
        private final Outbox outbox;
        private final Output output;

        Forwarder(Outbox outbox) {
            this.outbox = outbox;
            this.output = guarded(outbox);
        }

        @Override
        public void ordered(Chunk chunk) {
            reachedSample = chunk.endSample();

            // Longer chunks come from files. Those are few at a time, and quicker in one piece.
            if (stage.isIdle() || chunk.length() > JoinedChunks.LONGEST_SECONDS * recording.rateHz()) {
                stage.push(chunk, output);
            } else {
                SlicedPush.push(stage, chunk, output);
            }
            if (definition.facesDevices()) {
                open.ordered(chunk);
            }
            if (!stage.isIdle()) {
                recent.add(chunk, progress.samplesUntil() - Math.round(RELEARNT_SECONDS * recording.rateHz()));
            }
        }

        /** It is late signal, which the archive keeps and analyses. */
        @Override
        public void rejected(Arrival arrival, Sequencer.Refusal refusal) {}

        @Override
        public void end() {
            stage.finish(output);
            close(sequencer.coverage().nextSample(), failure, outbox);
        }
    }
}
