package org.isoline.streaming.host;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.state.KeyValueStore;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.value.BedChange;
import org.isoline.schemas.UndecodableException;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.host.EndedRecordings.Ending;
import org.isoline.streaming.host.PolledRecords.Polled;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.InputRecord;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The recordings of one partition: which one a chunk belongs to, and how each begins and ends. */
final class Recordings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Recordings.class);

    private final StageContext stageContext;
    private final StageDefinition definition;
    private final StageMetrics metrics;
    private final RecordingStore store;
    private final EndedRecordings ended;
    private final StoredChanges changes;
    private final SilenceClock silence;
    private final LongSupplier nowMs;
    private final Map<String, LiveRecording> live = new HashMap<>();
    private final Set<String> onlyStored;

    Recordings(
            StageContext stageContext, KeyValueStore<String, byte[]> store, SilenceClock silence, LongSupplier nowMs) {
        this.stageContext = stageContext;
        this.definition = stageContext.definition();
        this.metrics = stageContext.metrics();
        this.store = new RecordingStore(store, stageContext);
        this.ended = new EndedRecordings(store);
        this.changes = new StoredChanges(store);
        this.silence = silence;
        this.nowMs = nowMs;
        this.onlyStored = new HashSet<>(this.store.streamIds());
        onlyStored.forEach(silence::heard);
    }

    /** Returns whether the record is a chunk, under the key of its stream. */
    boolean accept(InputRecord original, Headers headers, Optional<Polled> polled, Outbox outbox) {
        try {
            Envelope envelope = definition.input().decode(original.value(), headers);
            if (!Arrays.equals(original.key(), envelope.recording().key())) {
                throw new ImpossibleException(
                        "the key must be the streamId, " + envelope.recording().streamId());
            }
            if (definition.input() == SignalTopic.ANNOTATED && headers.lastHeader(Outbox.NEW_PATIENT_HEADER) != null) {
                current(envelope.recording().streamId(), outbox)
                        .ifPresent(recording ->
                                change(recording, List.of(new BedChange(0, Map.of(), true)), original, outbox));
            } else {
                recordingOf(envelope, original, outbox)
                        .ifPresent(recording -> take(recording, envelope, original, polled, outbox));
            }
            return true;
        } catch (UndecodableException e) {
            outbox.reject(original, RejectionReason.UNDECODABLE, ServiceException.rootMessage(e));
        } catch (ImpossibleException e) {
            outbox.reject(original, RejectionReason.IMPOSSIBLE, ServiceException.rootMessage(e));
        }
        return false;
    }

    /** Takes a record of {@code ecg.actions}. Labels and acknowledgements are the monitors' business. */
    void act(InputRecord original, Outbox outbox) {
        try {
            Action action = Action.decode(original.value());
            if (!Arrays.equals(original.key(), action.key())) {
                throw new ImpossibleException("the key must be the streamId, " + action.streamId());
            }
            action.change().ifPresent(change -> {
                Optional<Instant> replay = action.place().map(Action.Place::startedAt);
                Optional<LiveRecording> current = current(action.streamId(), outbox);
                replay.ifPresentOrElse(
                        startedAt -> changes.keepForReplay(action.streamId(), startedAt, change),
                        () -> changes.keepLimits(action.streamId(), change.limits()));
                current.filter(recording -> replay.map(recording.recording.startedAt()::equals)
                                .orElse(true))
                        .ifPresent(recording -> change(recording, List.of(change), original, outbox));
            });
        } catch (UndecodableException e) {
            outbox.reject(original, RejectionReason.UNDECODABLE, ServiceException.rootMessage(e));
        } catch (ImpossibleException e) {
            outbox.reject(original, RejectionReason.IMPOSSIBLE, ServiceException.rootMessage(e));
        }
    }

    /** Takes the turn of a record that was joined to an earlier one. */
    void heard(String streamId) {
        if (live.containsKey(streamId)) {
            silence.heard(streamId);
        }
    }

    void endSilent(String streamId, Outbox outbox) {
        current(streamId, outbox).ifPresent(recording -> cutOff(recording, Ending.SILENT, outbox));
    }

    void alertSilent(String streamId, Outbox outbox) {
        current(streamId, outbox).ifPresent(recording -> {
            recording.markSilent(true, outbox);
            store.snapshot(recording);
        });
    }

    void expireNotes() {
        ended.expire(nowMs.getAsLong());
    }

    private Optional<LiveRecording> recordingOf(Envelope envelope, InputRecord original, Outbox outbox) {
        Recording described = envelope.recording();
        boolean wasStored = onlyStored.contains(described.streamId());
        Optional<LiveRecording> current = current(described.streamId(), outbox);
        boolean lost = wasStored && current.isEmpty();
        if (current.isPresent() && current.get().recording.startedAt().equals(described.startedAt())) {
            return current.filter(recording -> matches(recording.recording, described, original, outbox));
        }
        Optional<EndedRecordings.Note> found = ended.find(described);
        if (found.isEmpty()) {
            // Checked first, so that a chunk that cannot open a recording does not end one.
            Recording recording = resolved(described);
            current.ifPresent(earlier -> cutOff(earlier, Ending.ENDED, outbox));
            // What came before a lost state has been put out already, so it is neither waited for nor filled in.
            Optional<Coverage> before =
                    lost ? Optional.of(Coverage.upTo(envelope.chunk().firstSample())) : Optional.empty();
            return Optional.of(open(new LiveRecording(stageContext, recording, before)));
        }
        EndedRecordings.Note note = found.get();
        Chunk chunk = envelope.chunk();
        if (current.isEmpty() && note.resumesWith(chunk)) {
            // Notes that 0.1.0 kept of a failure do not describe their recording.
            return Optional.of(
                            note.description.length == 0
                                    ? resolved(described)
                                    : SignalTopic.RAW.decode(note.description).recording())
                    .filter(recording -> matches(recording, described, original, outbox))
                    .map(recording -> open(new LiveRecording(stageContext, recording, Optional.of(note.coverage))));
        } else if (note.ending == Ending.FAILED) {
            if (chunk.length() > 0) {
                outbox.reject(
                        original, RejectionReason.STAGE_FAILED, "it came in the pause after its stage had failed");
            }
        } else if (chunk.length() > 0 && !note.coverage.repeats(chunk)) {
            outbox.reject(
                    original,
                    chunk.firstSample() < note.coverage.nextSample() ? RejectionReason.LATE : RejectionReason.AFTER_END,
                    "the chunk at sample " + chunk.firstSample() + " came after its recording had ended");
        }
        return Optional.empty();
    }

    /** A method that trips over its settings must cost one record, and not the thread with all its streams. */
    private static Recording resolved(Recording described) {
        try {
            return described.resolved();
        } catch (RuntimeException e) {
            throw new ImpossibleException(ServiceException.rootMessage(e));
        }
    }

    private static boolean matches(Recording known, Recording described, InputRecord original, Outbox outbox) {
        boolean same = known.sameLayoutAs(described);
        if (!same) {
            outbox.reject(
                    original,
                    RejectionReason.MISMATCH,
                    "the chunk has " + described.leads() + " at " + described.rateHz() + " Hz, and its recording has "
                            + known.leads() + " at " + known.rateHz() + " Hz");
        }
        return same;
    }

    private void take(
            LiveRecording recording, Envelope arrived, InputRecord original, Optional<Polled> polled, Outbox outbox) {
        silence.heard(recording.recording.streamId());
        JoinedChunks joined =
                new JoinedChunks(definition.input(), arrived, polled.filter(record -> recording.mayJoin(arrived)));
        Envelope envelope = joined.envelope();
        boolean fresh = definition.takesActions() && !store.has(recording);
        List<BedChange> first = fresh ? changes.of(recording.recording) : List.of();
        if (!survives(recording, original, outbox, () -> {
            first.forEach(change -> recording.change(change, outbox));
            recording.accept(envelope, original, outbox);
        })) {
            return;
        }
        joined.markProcessed();
        if (recording.sequencer.ended()) {
            free(recording, Ending.ENDED);
        } else if (outbox.statesLimits()) {
            store.snapshot(recording);
        } else {
            store.record(recording, envelope.arrival(original.offset()));
        }
    }

    /** Changes are rare, so a snapshot stands in for an entry of the journal. It is in the same transaction as their events. */
    private void change(LiveRecording recording, List<BedChange> made, InputRecord cause, Outbox outbox) {
        if (survives(recording, cause, outbox, () -> made.forEach(change -> recording.change(change, outbox)))) {
            store.snapshot(recording);
        }
    }

    private void cutOff(LiveRecording recording, Ending ending, Outbox outbox) {
        InputRecord none = outbox.original(-1, recording.recording.key(), null);
        if (survives(recording, none, outbox, () -> recording.cutOff(ending == Ending.SILENT, outbox))) {
            free(recording, ending);
        }
    }

    private boolean survives(LiveRecording recording, InputRecord cause, Outbox outbox, Runnable work) {
        Optional<String> fault = Attempt.of(outbox, () -> {
                    work.run();
                    return recording;
                })
                .fault();
        if (fault.isPresent()) {
            String why = "the " + definition.name() + " stage failed: " + fault.get();
            LOG.error("The recording of {} is unwatched for a while, because {}", recording.recording.streamId(), why);
            outbox.reject(cause, RejectionReason.STAGE_FAILED, why);
            recording.fail(why, outbox);
            free(recording, Ending.FAILED);
        }
        return fault.isEmpty();
    }

    private Optional<LiveRecording> current(String streamId, Outbox outbox) {
        if (onlyStored.remove(streamId)) {
            RecordingStore.Restored restored =
                    requireNonNull(metrics.restores.record(() -> store.restore(streamId, outbox)));
            restored.live().ifPresent(this::open);
            restored.fault().ifPresent(fault -> {
                String detail = "the recording starts afresh, because its saved state cannot be read: " + fault;
                LOG.warn("{}: {}", streamId, detail);
                outbox.reject(
                        outbox.original(-1, streamId.getBytes(StandardCharsets.UTF_8), null),
                        RejectionReason.STATE_UNREADABLE,
                        detail);
                // The fresh stage has only its own limits.
                restored.live()
                        .filter(recording -> definition.takesActions())
                        .ifPresent(recording -> change(
                                recording,
                                changes.of(recording.recording),
                                outbox.original(-1, recording.recording.key(), null),
                                outbox));
            });
        }
        return Optional.ofNullable(live.get(streamId));
    }

    private LiveRecording open(LiveRecording recording) {
        live.put(recording.recording.streamId(), recording);
        metrics.recordings.incrementAndGet();
        return recording;
    }

    private void free(LiveRecording recording, Ending ending) {
        String streamId = recording.recording.streamId();
        live.remove(streamId);
        metrics.recordings.decrementAndGet();
        silence.forget(streamId);
        store.delete(streamId);
        if (ending == Ending.ENDED && definition.takesActions()) {
            changes.ended(recording.recording);
        }
        // A later stage gets its input once and in order, so it has only its own failures to remember.
        if (definition.facesDevices() || ending == Ending.FAILED) {
            ended.add(recording, ending, nowMs.getAsLong());
        }
    }

    /** Leaves the live stages in the store, which Kafka Streams drops if they are ahead of what was committed. */
    @Override
    public void close() {
        live.values().forEach(store::leave);
        metrics.recordings.addAndGet(-live.size());
        live.clear();
    }
}
