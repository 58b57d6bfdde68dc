package org.isoline.streaming.host;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.order.Sequencer;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.PassThrough;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.BedChange;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.InputRecord;
import org.isoline.streaming.wire.Recording;

/** One recording in memory: its sequencer, its stage, and the progress of what they have put out. */
final class LiveRecording implements Stateful {
    final Recording recording;
    final Sequencer sequencer;
    final OutputProgress progress = new OutputProgress();

    private final StageDefinition definition;
    private final Stage stage;
    private Optional<String> failure = Optional.empty();

    /** The progress as it was after the last input that went well. */
    byte[] settledProgress = State.save(progress);

    /** The end of the last chunk that the stage was given, even if it failed on it. */
    long reachedSample;

    /** {@code before} is what had come of a recording that goes on after it was cut off. */
    LiveRecording(StageContext stageContext, Recording recording, Optional<Coverage> before) {
        double rateHz = recording.rateHz();
        int leads = recording.leads().size();
        this.definition = stageContext.definition();
        this.recording = recording;
        this.stage = stageContext.stages().apply(recording.plan());
        this.sequencer = definition.facesDevices()
                ? before.map(coverage -> Sequencer.resuming(rateHz, leads, coverage))
                        .orElseGet(() -> Sequencer.forDevice(rateHz, leads))
                : Sequencer.forOrderedInput(rateHz, leads);
    }

    void accept(Envelope envelope, InputRecord original, Outbox outbox) {
        failure = envelope.failure();
        markSilent(false, outbox);
        sequencer.offer(envelope.arrival(original.offset()), sink(outbox, Optional.of(original)));
    }

    void change(BedChange change, Outbox outbox) {
        stage.change(change, progress.guarding(outbox.outputOf(recording), recording.rateHz()));
    }

    /** Runs a journal entry again. What it rejected is on its topic already. */
    void replay(Arrival entry, Outbox outbox) {
        sequencer.offer(entry, new Forwarder(outbox, (arrival, refusal) -> {}));
    }

    /** A stage that only hands ordered chunks on has nothing to remember: Kafka's own offsets say where it is. */
    boolean needsNoJournal() {
        return stage instanceof PassThrough && !definition.facesDevices();
    }

    /** Without a journal, it could not tell after a crash which of the joined records it has had. */
    boolean mayJoin(Envelope envelope) {
        return !needsNoJournal() && sequencer.isNextInOrder(envelope.chunk());
    }

    void markSilent(boolean silent, Outbox outbox) {
        if (progress.changes(Alert.Kind.SILENT, silent && !recording.isOff(Catalogue.ALERTS))) {
            long atSample = sequencer.coverage().nextSample();
            outbox.outputOf(recording)
                    .emit(Event.of(new Alert(Alert.Kind.SILENT, silent, atSample, OptionalDouble.empty())));
        }
    }

    void cutOff(boolean mayResume, Outbox outbox) {
        sequencer.cutOff(mayResume, sink(outbox, Optional.empty()));
    }

    /** Closes the recording as failed, from where its last good input left it. */
    void fail(String why, Outbox outbox) {
        State.load(progress, settledProgress);
        close(progress.samplesUntil(), Optional.of(why), outbox);
    }

    private void close(long atSample, Optional<String> why, Outbox outbox) {
        progress.giveUpBefore(Long.MAX_VALUE, outbox.outputOf(recording));
        progress.clearAlerts(outbox.outputOf(recording));
        outbox.markers(recording, atSample, why);
    }

    private Sequencer.Sink sink(Outbox outbox, Optional<InputRecord> current) {
        return new Forwarder(outbox, (arrival, refusal) -> {
            // A chunk that has waited is kept as samples alone, so its bytes are made again.
            InputRecord original = current.filter(record -> record.offset() == arrival.origin())
                    .orElseGet(() -> outbox.original(
                            arrival.origin(),
                            recording.key(),
                            definition
                                    .input()
                                    .encode(new Envelope(
                                            recording, arrival.chunk(), arrival.afterHole(), arrival.end()))));
            outbox.reject(
                    original,
                    RejectionReason.valueOf(refusal.name()),
                    "the chunk at sample " + arrival.chunk().firstSample() + " " + refusal.description());
        });
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(sequencer, stage);
    }

    private final class Forwarder implements Sequencer.Sink {
        private final Outbox outbox;
        private final Output output;
        private final BiConsumer<Arrival, Sequencer.Refusal> rejections;

        Forwarder(Outbox outbox, BiConsumer<Arrival, Sequencer.Refusal> rejections) {
            this.outbox = outbox;
            this.output = progress.guarding(outbox.outputOf(recording), recording.rateHz());
            this.rejections = rejections;
        }

        @Override
        public void ordered(Chunk chunk) {
            reachedSample = chunk.endSample();
            // Longer chunks come from files. Those are few at a time, and quicker in one piece.
            if (stage instanceof PassThrough || chunk.length() > JoinedChunks.LONGEST_SECONDS * recording.rateHz()) {
                stage.push(chunk, output);
            } else {
                SlicedPush.push(stage, chunk, output);
            }
        }

        @Override
        public void rejected(Arrival arrival, Sequencer.Refusal refusal) {
            rejections.accept(arrival, refusal);
        }

        @Override
        public void end() {
            stage.finish(output);
            close(sequencer.coverage().nextSample(), failure, outbox);
        }
    }
}
