package org.isoline.monitor;

import io.micronaut.serde.annotation.Serdeable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.jspecify.annotations.Nullable;

/** The latest beats of a recording, the figures that they give, and the trend of those. */
final class BeatLog {
    static final int TREND_STEP_SECONDS = 5;

    private static final int TREND_STEPS = 720;
    private static final int RATE_BEATS = 8;
    private static final int QT_BEATS = 15;
    private static final double RATE_SECONDS = 6;
    private static final double QT_SECONDS = 30;
    /** A beat is early if its interval is less than this share of the one before. Its QT is not the patient's. */
    private static final double EARLY_SHARE = 0.8;
    /** A longer interval is a pause, and says nothing of the rate around it. */
    private static final double LONGEST_RR_MS = 4000;
    /** The longest interval, and the time that the detector takes to be sure of the beat behind it. */
    private static final double OUTDATED_SECONDS = 5.5;

    private final Deque<Entry> beats = new ArrayDeque<>();
    private final SampleRing trend = new SampleRing(2, TREND_STEPS);
    private int capacity = QT_BEATS;
    private double rateHz = 1;
    private long revision;

    /** The marks of a beat. Those behind the R are null until they are known, and if they cannot be. */
    @Serdeable.Serializable
    record Mark(
            long rSample,
            @Nullable Long qrsOnsetSample,
            @Nullable Long tEndSample) {}

    /** NaN where the latest beats do not tell. */
    record Vitals(double heartRateBpm, double qtMs, double qtcMs, double quality) {
        static final Vitals UNKNOWN = new Vitals(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    }

    private static final class Entry {
        Mark mark;
        long revision;
        final double rrMs;
        final double quality;
        final boolean early;
        double qtMs = Double.NaN;
        double qtcMs = Double.NaN;

        Entry(RWave r, double previousRrMs, long revision) {
            this.mark = new Mark(r.rSample(), null, null);
            this.revision = revision;
            double rr = r.rrMs().orElse(Double.NaN);
            this.rrMs = rr > 0 && rr <= LONGEST_RR_MS ? rr : Double.NaN;
            this.quality = r.quality();
            this.early = rr < EARLY_SHARE * previousRrMs;
        }
    }

    /** Keeps enough beats for this much signal, at any heart rate. */
    void cover(double seconds) {
        capacity = Math.max(QT_BEATS, (int) (seconds * 4));
    }

    void add(RWave r, double itsRateHz) {
        if (r.rSample() < 0 || (!beats.isEmpty() && r.rSample() <= beats.getLast().mark.rSample)) {
            return;
        }
        rateHz = itsRateHz;
        beats.add(new Entry(r, beats.isEmpty() ? Double.NaN : beats.getLast().rrMs, ++revision));
        while (beats.size() > capacity) {
            beats.removeFirst();
        }
        Vitals now = vitals(r.rSample());
        trend.write(new Chunk(
                (long) (r.rSample() / rateHz / TREND_STEP_SECONDS),
                new float[][] {{(float) now.heartRateBpm}, {(float) now.qtcMs}}));
    }

    void add(TEnd t) {
        for (Iterator<Entry> latest = beats.descendingIterator(); latest.hasNext(); ) {
            Entry beat = latest.next();
            if (beat.mark.rSample == t.rSample() && t.outcome() instanceof TEnd.Found found) {
                Long onset = t.qrsOnsetSample().isPresent() ? t.qrsOnsetSample().getAsLong() : null;
                beat.mark = new Mark(t.rSample(), onset, found.tEndSample());
                beat.qtMs = found.qtMs();
                beat.qtcMs = found.qtcMs().orElse(Double.NaN);
                beat.revision = ++revision;
            }
            if (beat.mark.rSample <= t.rSample()) {
                return;
            }
        }
    }

    /** The figures as they stand when the signal has reached this sample. */
    Vitals vitals(long nowSample) {
        if (beats.isEmpty() || nowSample - beats.getLast().mark.rSample > OUTDATED_SECONDS * rateHz) {
            return Vitals.UNKNOWN;
        }
        return new Vitals(
                60_000 / mean(latest(RATE_BEATS, RATE_SECONDS, beat -> beat.rrMs)),
                median(latest(QT_BEATS, QT_SECONDS, beat -> beat.early ? Double.NaN : beat.qtMs)),
                median(latest(QT_BEATS, QT_SECONDS, beat -> beat.early ? Double.NaN : beat.qtcMs)),
                mean(latest(RATE_BEATS, RATE_SECONDS, beat -> beat.quality)));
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

    /** Two rows, the heart rate and the QTc, with a value for each step. */
    Stretch trend() {
        return trend.copy(0, Long.MAX_VALUE, 0, 2);
    }

    private double[] latest(int most, double seconds, ToDoubleFunction<Entry> figure) {
        double oldest = beats.getLast().mark.rSample - seconds * rateHz;
        double[] values = new double[most];
        int count = 0;
        for (Iterator<Entry> latest = beats.descendingIterator(); latest.hasNext() && count < most; ) {
            Entry beat = latest.next();
            if (beat.mark.rSample < oldest) {
                break;
            }
            if (Double.isFinite(figure.applyAsDouble(beat))) {
                values[count++] = figure.applyAsDouble(beat);
            }
        }
        return Arrays.copyOf(values, count);
    }

    private static double mean(double[] values) {
        // Of an even number, so that the short and the long intervals of bigeminy weigh the same.
        return Arrays.stream(values, 0, values.length / 2 * 2).average().orElse(Double.NaN);
    }

    private static double median(double[] values) {
        Arrays.sort(values);
        return values.length < 3 ? Double.NaN : values[values.length / 2];
    }
}
