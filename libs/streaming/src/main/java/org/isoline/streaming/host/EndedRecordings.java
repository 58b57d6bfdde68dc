package org.isoline.streaming.host;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.streams.state.KeyValueStore;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.StateException;
import org.isoline.dsp.state.Stateful;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Small notes that outlive the state of a recording, so that a retried last chunk or a straggler neither reopens it nor
 * ends the live one.
 */
final class EndedRecordings {
    private static final Duration KEPT_FOR = Duration.ofHours(24);
    private static final int KEPT_FOR_EACH_STREAM = 32;
    /** After a failure, this much signal is passed over. It doubles while the failures follow each other closely. */
    private static final int FIRST_PAUSE_SECONDS = 15;

    private static final int LONGEST_PAUSE_SECONDS = 60;
    private static final Logger LOG = LoggerFactory.getLogger(EndedRecordings.class);

    private final PrefixedStore entries;

    /** How a recording came to its end. Stored by name. */
    enum Ending {
        ENDED,
        SILENT,
        FAILED
    }

    /** One ended recording. */
    static final class Note implements Stateful {
        final Coverage coverage;
        Instant startedAt = Instant.EPOCH;
        Ending ending = Ending.ENDED;
        long endedAtMs;
        /** The recording as a marker of {@code ecg.raw}, if it may go on. */
        byte[] description = new byte[0];

        /** After a failure: how much signal is passed over, and the sample where that ends. */
        private int pauseSeconds;

        private long pauseEndSample;

        private Note(Coverage coverage) {
            this.coverage = coverage;
        }

        /** Whether the recording goes on with this chunk, as after a long hole. */
        boolean resumesWith(Chunk chunk) {
            return chunk.length() > 0
                    && chunk.endSample() > coverage.nextSample()
                    && (ending == Ending.SILENT || (ending == Ending.FAILED && chunk.firstSample() >= pauseEndSample));
        }

        private void pause(Optional<Note> before, long failedAt, double rateHz) {
            int doubled = before.filter(note -> failedAt < note.pauseEndSample + LONGEST_PAUSE_SECONDS * rateHz)
                    .map(note -> 2 * note.pauseSeconds)
                    .orElse(0);
            pauseSeconds = Math.min(LONGEST_PAUSE_SECONDS, Math.max(FIRST_PAUSE_SECONDS, doubled));
            pauseEndSample = failedAt + Math.round(pauseSeconds * rateHz);
        }

        @Override
        public void persist(State state) {
            int version = state.version(2);
            startedAt =
                    Instant.ofEpochSecond(state.number(startedAt.getEpochSecond()), state.number(startedAt.getNano()));
            ending = state.choice(ending);
            endedAtMs = state.number(endedAtMs);
            description = state.bytes(description);
            coverage.persist(state);
            if (version > 1) {
                pauseSeconds = state.number(pauseSeconds);
                pauseEndSample = state.number(pauseEndSample);
            }
        }
    }

    EndedRecordings(KeyValueStore<String, byte[]> store) {
        this.entries = new PrefixedStore(store, "ended");
    }

    Optional<Note> find(Recording recording) {
        return read(recording.streamId()).stream()
                .filter(note -> note.startedAt.equals(recording.startedAt()))
                .findFirst();
    }

    void add(LiveRecording live, Ending ending, long nowMs) {
        Note note = new Note(live.sequencer.coverage());
        note.startedAt = live.recording.startedAt();
        note.ending = ending;
        note.endedAtMs = nowMs;
        if (ending == Ending.FAILED) {
            note.pause(
                    find(live.recording),
                    Math.max(live.reachedSample, note.coverage.nextSample()),
                    live.recording.rateHz());
        }
        if (ending != Ending.ENDED) {
            note.description = SignalTopic.RAW.encode(Envelope.marker(live.recording, 0, Optional.empty()));
        }
        List<Note> notes = read(live.recording.streamId());
        notes.removeIf(older -> older.startedAt.equals(note.startedAt));
        // Only a stream's latest recording can go on.
        notes.forEach(older -> older.ending = Ending.ENDED);
        notes.add(note);
        write(live.recording.streamId(), notes.subList(Math.max(0, notes.size() - KEPT_FOR_EACH_STREAM), notes.size()));
    }

    void expire(long nowMs) {
        for (String streamId : entries.names()) {
            List<Note> notes = read(streamId);
            if (notes.removeIf(note -> nowMs - note.endedAtMs > KEPT_FOR.toMillis()) || notes.isEmpty()) {
                write(streamId, notes);
            }
        }
    }

    private List<Note> read(String streamId) {
        List<Note> notes = new ArrayList<>();
        try {
            entries.get(streamId).ifPresent(bytes -> State.load(all(notes), bytes));
        } catch (StateException | IllegalArgumentException e) {
            LOG.warn(
                    "The notes of the ended recordings of {} are unreadable, and are dropped: {}",
                    streamId,
                    e.getMessage());
        }
        return notes;
    }

    private void write(String streamId, List<Note> notes) {
        if (notes.isEmpty()) {
            entries.delete(streamId);
        } else {
            entries.put(streamId, State.save(all(notes)));
        }
    }

    private static Stateful all(List<Note> notes) {
        return state -> state.eachPart(notes, () -> new Note(new Coverage()));
    }
}
