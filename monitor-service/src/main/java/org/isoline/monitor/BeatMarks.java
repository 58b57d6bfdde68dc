package org.isoline.monitor;

import io.micronaut.serde.annotation.Serdeable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.PWave;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.jspecify.annotations.Nullable;

/** The marks of a recording's latest beats. */
final class BeatMarks {
    private static final int FEWEST_KEPT = 15;
    private static final int MOST_BEATS_A_SECOND = 6;

    private final Deque<Entry> beats = new ArrayDeque<>();
    private int capacity = FEWEST_KEPT;
    private long revision;

    /** The marks of a beat. Those other than the R are null until they are known, and if they cannot be. */
    @Serdeable.Serializable
    record Mark(
            long rSample,
            @Nullable Long qrsOnsetSample,
            @Nullable Long tEndSample,
            @Nullable Long pOnsetSample,
            @Nullable Long pEndSample,
            @Nullable BeatClass beatClass) {
        static Mark of(TEnd t) {
            return new Mark(
                    t.rSample(),
                    t.qrsOnsetSample().isPresent() ? t.qrsOnsetSample().getAsLong() : null,
                    t.found().map(TEnd.Found::tEndSample).orElse(null),
                    t.pWave().map(PWave::onsetSample).orElse(null),
                    t.pWave().map(PWave::endSample).orElse(null),
                    t.beatClass());
        }
    }

    private static final class Entry {
        Mark mark;
        long revision;

        Entry(Mark mark, long revision) {
            this.mark = mark;
            this.revision = revision;
        }
    }

    /** Keeps enough beats for this much signal, at any heart rate. */
    void cover(double seconds) {
        capacity = Math.max(FEWEST_KEPT, (int) (seconds * MOST_BEATS_A_SECOND));
    }

    void add(RWave r) {
        if (r.rSample() < 0 || (!beats.isEmpty() && r.rSample() <= beats.getLast().mark.rSample)) {
            return;
        }
        beats.add(new Entry(new Mark(r.rSample(), null, null, null, null, null), ++revision));
        while (beats.size() > capacity) {
            beats.removeFirst();
        }
    }

    void add(TEnd t) {
        for (Iterator<Entry> latest = beats.descendingIterator(); latest.hasNext(); ) {
            Entry beat = latest.next();
            if (beat.mark.rSample == t.rSample()) {
                beat.mark = Mark.of(t);
                beat.revision = ++revision;
            }
            if (beat.mark.rSample <= t.rSample()) {
                return;
            }
        }
    }

    /** Counts every change of a mark. */
    long revision() {
        return revision;
    }

    /** The marks from this sample on that have changed since that revision, in order. */
    List<Mark> marks(long fromSample, long afterRevision) {
        return afterRevision == revision
                ? List.of()
                : beats.stream()
                        .filter(beat -> beat.revision > afterRevision && beat.mark.rSample >= fromSample)
                        .map(beat -> beat.mark)
                        .toList();
    }
}
