package org.isoline.streaming.host;

import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.isoline.dsp.value.BedChange;
import org.isoline.schemas.UndecodableException;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.InputRecord;

/** Does to the recordings of one partition what operators ask for: a change of a bed, or the erasure of a stream. */
final class ActionIntake {
    private final StageDefinition definition;
    private final LiveRecordings live;
    /** The streams whose open recording may be about to go. After a restart, the usual silence ends it. */
    private final Set<String> erased = new HashSet<>();

    ActionIntake(StageDefinition definition, LiveRecordings live) {
        this.definition = definition;
        this.live = live;
    }

    /** Takes a record of {@code ecg.actions}. Labels and acknowledgements are the monitors' business. */
    void act(InputRecord original, Outbox outbox) {
        boolean ours = definition.takesActions();
        try {
            Action action = Action.decode(original.value());
            ours = definition.takes(action.kind());
            if (!Arrays.equals(original.key(), action.key())) {
                throw new ImpossibleException("the key must be the streamId, " + action.streamId());
            }
            if (action.kind() == Action.Kind.ERASE) {
                erase(action.streamId(), action.at().toEpochMilli(), original, outbox);
            } else if (ours) {
                action.change().ifPresent(change -> change(action, change, original, outbox));
            }
        } catch (UndecodableException | ImpossibleException e) {
            if (ours) {
                outbox.reject(
                        original,
                        e instanceof UndecodableException ? RejectionReason.UNDECODABLE : RejectionReason.IMPOSSIBLE,
                        ServiceException.rootMessage(e));
            }
        }
    }

    private void change(Action action, BedChange change, InputRecord original, Outbox outbox) {
        Optional<Instant> replay = action.place().map(Action.Place::startedAt);
        Optional<LiveRecording> current = live.current(action.streamId(), outbox);
        if (replay.isPresent()) {
            live.changes.keepForReplay(action.streamId(), replay.get(), change);
        } else if (change.pipeline().isEmpty()) {
            live.changes.keepLimits(action.streamId(), change.limits());
        }
        current.filter(recording ->
                        replay.map(recording.recording.startedAt()::equals).orElse(true))
                .ifPresent(recording -> live.change(recording, List.of(recording.checked(change)), original, outbox));
    }

    /** An open recording stays if its device goes on sending. The first stage decides that, and tells the others. */
    private void erase(String streamId, long atMs, InputRecord original, Outbox outbox) {
        Optional<LiveRecording> current = live.current(streamId, outbox);
        live.memories.erase(streamId, atMs, current.isPresent());
        if (current.isEmpty()) {
            live.changes.erase(streamId);
            return;
        }
        current.get().open.known().erase(atMs);
        if (!current.get().open.known().isErased()) {
            restate(current.get(), original, outbox);
            return;
        }
        live.store.snapshot(current.get());
        if (definition.facesDevices()) {
            erased.add(streamId);
        }
    }

    /** What holds on a live bed is said again, since all that said it has been erased. */
    void restate(LiveRecording recording, InputRecord cause, Outbox outbox) {
        if (definition.takesActions()) {
            recording.restateAlerts(outbox);
            live.change(
                    recording,
                    live.changes.restating(recording.recording).stream().toList(),
                    cause,
                    outbox);
        }
    }

    /** Call it only while no record waits. */
    void dropErased(long nowMs, Outbox outbox) {
        erased.removeIf(streamId -> live.current(streamId, outbox)
                .filter(recording -> recording.open.known().isErased())
                .isEmpty());
        erased.stream()
                .flatMap(streamId -> live.current(streamId, outbox).stream())
                .filter(recording -> recording.open.known().isGoneAt(nowMs))
                .forEach(recording -> live.drop(recording, outbox));
    }
}
