package org.isoline.streaming.host;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.header.Headers;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.value.BedChange;
import org.isoline.schemas.UndecodableException;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.host.PolledRecords.Polled;
import org.isoline.streaming.lifecycle.Decision;
import org.isoline.streaming.lifecycle.Ending;
import org.isoline.streaming.lifecycle.LifeCycle;
import org.isoline.streaming.lifecycle.OpenRecording;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.InputRecord;

/** Does with each chunk of one partition what the {@link LifeCycle} says, and stores the outcome. */
final class ChunkIntake {
    private final StageContext stageContext;
    private final StageDefinition definition;
    private final StageMetrics metrics;
    private final LiveRecordings live;
    private final ActionIntake actions;

    /** The record that a chunk came in. */
    private record Origin(InputRecord record, long arrivedAtMs, Optional<Polled> polled) {}

    ChunkIntake(StageContext stageContext, LiveRecordings live, ActionIntake actions) {
        this.stageContext = stageContext;
        this.definition = stageContext.definition();
        this.metrics = stageContext.metrics();
        this.live = live;
        this.actions = actions;
    }

    /** Returns whether the record is a chunk, under the key of its stream. */
    boolean accept(InputRecord original, Headers headers, long arrivedAtMs, Optional<Polled> polled, Outbox outbox) {
        try {
            Envelope envelope = definition.input().decode(original.value(), headers);
            if (!Arrays.equals(original.key(), envelope.recording().key())) {
                throw new ImpossibleException(
                        "the key must be the streamId, " + envelope.recording().streamId());
            }
            Optional<BedChange> marked =
                    definition.facesDevices() ? Optional.empty() : Outbox.changeIn(envelope, headers);
            if (envelope.remark() == Envelope.Remark.ERASED) {
                live.current(envelope.recording().streamId(), outbox)
                        .ifPresent(recording -> live.drop(recording, outbox));
            } else if (marked.isPresent()) {
                live.current(envelope.recording().streamId(), outbox)
                        .ifPresent(recording -> live.change(recording, List.of(marked.get()), original, outbox));
            } else {
                follow(envelope, new Origin(original, arrivedAtMs, polled), outbox);
            }
            return true;
        } catch (UndecodableException e) {
            outbox.reject(original, RejectionReason.UNDECODABLE, ServiceException.rootMessage(e));
        } catch (ImpossibleException e) {
            outbox.reject(original, RejectionReason.IMPOSSIBLE, ServiceException.rootMessage(e));
        }
        return false;
    }

    private void follow(Envelope envelope, Origin origin, Outbox outbox) {
        String streamId = envelope.recording().streamId();
        boolean wasStored = live.isOnlyStored(streamId);
        Optional<LiveRecording> current = live.current(streamId, outbox);
        Optional<OpenRecording> open = current.map(recording -> recording.open);
        Decision decision = live.memories.with(
                streamId,
                memory -> definition.facesDevices()
                        ? stageContext.lifeCycle().decide(envelope, origin.arrivedAtMs, open, memory)
                        : LifeCycle.decideOrdered(envelope, origin.arrivedAtMs, open, memory));
        if (decision instanceof Decision.Next next) {
            take(current.orElseThrow(), next.envelope(), origin, outbox);
        } else if (decision instanceof Decision.CutOff over) {
            live.cutOff(current.orElseThrow(), over.ending(), outbox);
            follow(envelope, origin, outbox);
        } else if (decision instanceof Decision.Begin begin) {
            // What came before a lost state has been put out already, so it is neither waited for nor filled in.
            LiveRecording recording = wasStored
                    ? new LiveRecording(
                            stageContext,
                            begin.recording().recording(),
                            Optional.of(Coverage.upTo(envelope.chunk().firstSample())))
                    : new LiveRecording(stageContext, begin.recording());
            take(live.open(recording), begin.envelope(), origin, outbox);
        } else if (decision instanceof Decision.Late late) {
            metrics.late.increment((double) envelope.chunk().length()
                    * envelope.recording().leads().size());
            current.filter(recording -> late.clash()).ifPresent(recording -> recording.reportClash(outbox));
        } else if (decision instanceof Decision.Unusable unusable) {
            outbox.reject(origin.record, unusable.reason(), unusable.detail());
        }
    }

    private void take(LiveRecording recording, Envelope arrived, Origin origin, Outbox outbox) {
        InputRecord original = origin.record;
        if (arrived.remark() != Envelope.Remark.CLASH) {
            live.heard(recording.recording.streamId());
        }
        JoinedChunks joined = new JoinedChunks(
                definition.input(), arrived, origin.polled.filter(record -> recording.mayJoin(arrived)));
        boolean wasErased = recording.open.known().isErased();
        joined.noteTimes(recording.open.known(), origin.arrivedAtMs);
        Envelope envelope = joined.envelope();
        boolean fresh = !live.store.has(recording);
        if (fresh && definition.takesActions() && live.changes.beginsStay(recording.recording)) {
            recording.beginStay();
        }
        List<BedChange> first = fresh ? live.changes.of(recording.recording) : List.of();
        if (!live.survives(recording, original, outbox, () -> {
            first.forEach(change -> recording.change(recording.checked(change), outbox));
            recording.accept(envelope, original.offset(), outbox);
        })) {
            return;
        }
        joined.markProcessed();
        if (recording.sequencer.ended()) {
            live.free(recording, Ending.ENDED);
        } else if (outbox.statesChange() || envelope.remark() == Envelope.Remark.CLASH) {
            live.store.snapshot(recording);
        } else {
            live.store.record(recording, envelope.arrival(original.offset()));
        }
        if (wasErased && !recording.open.known().isErased() && !recording.sequencer.ended()) {
            actions.restate(recording, original, outbox);
        }
    }
}
