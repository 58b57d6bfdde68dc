package org.isoline.storage;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Coverage;
import org.isoline.dsp.order.Sequencer;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Puts the chunks of {@code ecg.raw} in order by the filter service's rules, and joins them into records. What it knows
 * of a recording that has ended, it reads from the archive.
 */
final class RawRecordings implements Stateful {
    private static final double LONGEST_RECORD_SECONDS = 30;
    /** The filter service takes a chunk of a recording that ended longer ago as that of a new one. */
    private static final Duration END_REMEMBERED = Duration.ofHours(24);

    private static final int MOST_REMEMBERED = 4096;

    private final ArchiveFolder folder;
    private final Consumer<Stored<Samples>> records;
    private final Map<String, Live> live = new LinkedHashMap<>();
    /** Those that have ended since the last commit, and others that were looked up. */
    private final Map<Key, Ended> ended = new HashMap<>();

    private record Key(String streamId, Instant startedAt) {
        Key(Recording recording) {
            this(recording.streamId(), recording.startedAt());
        }
    }

    private record Ended(Recording recording, long endSample, boolean mayResume, Instant heardAt) {}

    RawRecordings(ArchiveFolder folder, Consumer<Stored<Samples>> records) {
        this.folder = folder;
        this.records = records;
    }

    /** Throws {@link ImpossibleException} for a chunk that cannot open a recording. */
    void take(Envelope envelope, Instant arrivedAt) {
        Recording described = envelope.recording();
        Live current = live.get(described.streamId());
        Optional<Live> found = current != null && current.recording.startedAt().equals(described.startedAt())
                ? Optional.of(current)
                : open(envelope, Optional.ofNullable(current), arrivedAt);
        found.filter(known -> known.recording.sameLayoutAs(described))
                .ifPresent(known -> known.take(envelope, arrivedAt));
    }

    boolean isEmpty() {
        return live.isEmpty();
    }

    /** Ends the recordings that have sent nothing for this long, as this process has seen it. Returns whether any were. */
    boolean endSilent(Duration silence) {
        List<Live> silent = live.values().stream()
                .filter(known -> System.nanoTime() - known.heardAtNanos >= silence.toNanos())
                .toList();
        silent.forEach(known -> known.cutOff(true));
        return !silent.isEmpty();
    }

    /** Hands on all samples that are in order. */
    void flush(Runnable pause) {
        for (Live known : live.values()) {
            known.flush(false);
            pause.run();
        }
    }

    /** Says that all that was handed on can be read from the archive. */
    void committed() {
        if (ended.size() > MOST_REMEMBERED) {
            ended.clear();
        }
    }

    private Optional<Live> open(Envelope envelope, Optional<Live> current, Instant arrivedAt) {
        Recording described = envelope.recording();
        Ended before = ended.computeIfAbsent(new Key(described), this::lookUp);
        Live opened;
        if (before == null) {
            opened = new Live(resolved(described), Optional.empty());
        } else if (envelope.chunk().length() > 0
                && envelope.chunk().endSample() > before.endSample
                && before.recording.sameLayoutAs(described)
                && ((before.mayResume && current.isEmpty())
                        || arrivedAt.isAfter(before.heardAt.plus(END_REMEMBERED)))) {
            opened = new Live(before.recording, Optional.of(Coverage.upTo(before.endSample)));
        } else {
            return Optional.empty();
        }
        current.ifPresent(earlier -> earlier.cutOff(false));
        live.put(described.streamId(), opened);
        return Optional.of(opened);
    }

    private @Nullable Ended lookUp(Key key) {
        try {
            return folder.recording(key.streamId, key.startedAt)
                    .map(found -> new Ended(
                            found.recording(),
                            found.endSample(),
                            found.mayResume() || !found.ended(),
                            found.lastHeardAt()))
                    .orElse(null);
        } catch (FormatException damaged) {
            // One damaged file must not stop the ward. Its recording goes on in the next file.
            LoggerFactory.getLogger(RawRecordings.class).error("{}", damaged.getMessage());
            return null;
        }
    }

    private static Recording resolved(Recording described) {
        try {
            return described.resolved();
        } catch (RuntimeException e) {
            throw new ImpossibleException(ServiceException.rootMessage(e));
        }
    }

    /** After {@link #flush}. */
    @Override
    public void persist(State state) {
        state.version(1);
        state.each(new ArrayList<>(live.values()), (s, saved) -> {
            byte[] description = s.bytes(saved == null ? new byte[0] : saved.description);
            Live known = saved != null
                    ? saved
                    : new Live(SignalTopic.RAW.decode(description).recording(), Optional.empty());
            known.sequencer.persist(s);
            known.arrivedAt = Instant.ofEpochMilli(s.number(known.arrivedAt.toEpochMilli()));
            live.put(known.recording.streamId(), known);
            return known;
        });
    }

    private final class Live implements Sequencer.Sink {
        final Recording recording;
        final byte[] description;
        final Sequencer sequencer;
        Instant arrivedAt = Instant.EPOCH;
        long heardAtNanos = System.nanoTime();
        private final int longestRecord;
        /** The samples for the next record. It is reused, since keeping the chunks would have the collector copy them. */
        private final float[][] run;

        private long runStart;
        private int runLength;
        private boolean mayResume;
        private Optional<String> failure = Optional.empty();

        Live(Recording recording, Optional<Coverage> before) {
            int leads = recording.leads().size();
            this.recording = recording;
            this.description = SignalTopic.RAW.encode(Envelope.marker(recording, 0, Optional.empty()));
            this.sequencer = before.map(coverage -> Sequencer.resuming(recording.rateHz(), leads, coverage))
                    .orElseGet(() -> Sequencer.forDevice(recording.rateHz(), leads));
            this.run = new float[leads][0];
            this.longestRecord =
                    Math.min(Envelope.MAX_VALUES / leads, (int) (LONGEST_RECORD_SECONDS * recording.rateHz()));
        }

        void take(Envelope envelope, Instant itsArrival) {
            arrivedAt = itsArrival;
            heardAtNanos = System.nanoTime();
            failure = envelope.failure();
            sequencer.offer(envelope.arrival(-1), this);
        }

        void cutOff(boolean silent) {
            mayResume = silent;
            sequencer.cutOff(silent, this);
        }

        @Override
        public void ordered(Chunk chunk) {
            if (runStart + runLength != chunk.firstSample()) {
                flush(false);
            }
            for (int from = 0; from < chunk.length(); ) {
                int count = Math.min(chunk.length() - from, longestRecord - runLength);
                for (int lead = 0; lead < run.length; lead++) {
                    if (run[lead].length < runLength + count) {
                        run[lead] = Arrays.copyOf(run[lead], Math.min(longestRecord, (runLength + count) * 3 / 2));
                    }
                    System.arraycopy(chunk.microvolts()[lead], from, run[lead], runLength, count);
                }
                runStart = chunk.firstSample() + from - runLength;
                runLength += count;
                from += count;
                if (runLength == longestRecord) {
                    flush(false);
                }
            }
        }

        /** The filter service puts it on {@code ecg.rejected}. */
        @Override
        public void rejected(Arrival arrival, Sequencer.Refusal refusal) {}

        @Override
        public void end() {
            flush(true);
            live.remove(recording.streamId());
            ended.put(
                    new Key(recording),
                    new Ended(recording, sequencer.coverage().nextSample(), mayResume, arrivedAt));
        }

        void flush(boolean end) {
            if (runLength == 0 && !end) {
                return;
            }
            long first = runLength == 0
                    ? Math.min(Envelope.MAX_SAMPLE, sequencer.coverage().nextSample())
                    : runStart;
            float[][] joined = Arrays.stream(run)
                    .map(lead -> Arrays.copyOf(lead, runLength))
                    .toArray(float[][]::new);
            runLength = 0;
            // A chunk that began at the highest index may reach past it. No record can begin there.
            if (first <= Envelope.MAX_SAMPLE) {
                Envelope envelope =
                        new Envelope(recording, new Chunk(first, joined), false, end, end ? failure : Optional.empty());
                records.accept(new Stored<>(new Samples(envelope, end && mayResume), arrivedAt));
            }
        }
    }
}
