package org.isoline.streaming.host;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.isoline.dsp.Alert;
import org.isoline.dsp.value.BedChange;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.lifecycle.Ending;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.InputRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open recordings of one partition. It restores each when it is first needed, and ends it when it fails or falls silent. */
final class LiveRecordings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveRecordings.class);

    final RecordingStore store;
    final StoredMemories memories;
    final StoredChanges changes;

    private final StageDefinition definition;
    private final StageMetrics metrics;
    private final SilenceClock silence;
    private final Map<String, LiveRecording> live = new HashMap<>();
    private final Set<String> onlyStored;

    LiveRecordings(StageContext stageContext, LoggedStore store, SilenceClock silence) {
        this.definition = stageContext.definition();
        this.metrics = stageContext.metrics();
        this.store = new RecordingStore(store, stageContext);
        this.memories = new StoredMemories(store);
        this.changes = new StoredChanges(store, definition.facesDevices());
        this.silence = silence;
        this.onlyStored = new HashSet<>(this.store.streamIds());
        onlyStored.forEach(silence::heard);
    }

    boolean isOnlyStored(String streamId) {
        return onlyStored.contains(streamId);
    }

    Optional<LiveRecording> current(String streamId, Outbox outbox) {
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

    LiveRecording open(LiveRecording recording) {
        live.put(recording.recording.streamId(), recording);
        metrics.recordings.incrementAndGet();
        return recording;
    }

    /** Says that a chunk of this stream has come. */
    void heard(String streamId) {
        if (live.containsKey(streamId)) {
            silence.heard(streamId);
        }
    }

    void endSilent(String streamId, Outbox outbox) {
        current(streamId, outbox).ifPresent(recording -> cutOff(recording, Ending.SILENT, outbox));
    }

    void alertSilent(String streamId, Outbox outbox) {
        current(streamId, outbox)
                .filter(recording -> !recording.open.known().isErased())
                .ifPresent(recording -> {
                    recording.mark(Alert.Kind.SILENT, true, outbox);
                    store.snapshot(recording);
                });
    }

    /** Call it only while no record waits, for one that does may still need a note. */
    void expireNotes(long nowMs) {
        memories.expire(nowMs, streamId -> live.containsKey(streamId) || onlyStored.contains(streamId));
    }

    /** Changes are rare, so a snapshot stands in for an entry of the journal. It is in the same transaction as their events. */
    void change(LiveRecording recording, List<BedChange> made, InputRecord cause, Outbox outbox) {
        if (survives(recording, cause, outbox, () -> made.forEach(change -> recording.change(change, outbox)))) {
            store.snapshot(recording);
        }
    }

    void cutOff(LiveRecording recording, Ending ending, Outbox outbox) {
        InputRecord none = outbox.original(-1, recording.recording.key(), null);
        if (definition.facesDevices() && recording.open.known().isErased()) {
            drop(recording, outbox);
        } else if (survives(recording, none, outbox, () -> recording.cutOff(ending == Ending.SILENT, outbox))) {
            free(recording, ending);
        }
    }

    void drop(LiveRecording recording, Outbox outbox) {
        outbox.send(Envelope.marker(recording.recording, recording.progress.samplesUntil(), Optional.empty())
                .with(Envelope.Remark.ERASED));
        free(recording, Ending.ENDED);
        changes.erase(recording.recording.streamId());
    }

    boolean survives(LiveRecording recording, InputRecord cause, Outbox outbox, Runnable work) {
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

    void free(LiveRecording recording, Ending ending) {
        String streamId = recording.recording.streamId();
        live.remove(streamId);
        metrics.recordings.decrementAndGet();
        silence.forget(streamId);
        store.delete(streamId);
        if (ending == Ending.ENDED) {
            changes.ended(recording.recording);
        }
        // A later stage gets its input once and in order, so it has only its own failures to remember.
        if (ending == Ending.FAILED) {
            recording
                    .open
                    .known()
                    .failed(Math.max(
                            recording.reachedSample,
                            recording.sequencer.coverage().nextSample()));
        }
        if (definition.facesDevices() || ending == Ending.FAILED) {
            memories.add(recording.open.known(), ending);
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
