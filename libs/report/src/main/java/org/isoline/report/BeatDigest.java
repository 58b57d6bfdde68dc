package org.isoline.report;

import java.util.EnumMap;
import java.util.Map;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;

/** What the report needs of the beats: their classes and runs, the pauses, and the normal intervals. */
final class BeatDigest {
    static final double PAUSE_MS = 2000;

    final Runs ventricular = new Runs();
    final Runs supraventricular = new Runs();
    final Variability variability;

    private final Map<BeatClass, Long> counts = new EnumMap<>(BeatClass.class);
    private long withTEnd;
    private long pauses;
    private double longestRrMs = Double.NaN;
    private long longestRrEndSample;

    /** Beats of one class in a row. */
    static final class Runs {
        long couplets;
        long runs;
        long longest;
        private long length;

        void add(boolean belongs) {
            length = belongs ? length + 1 : 0;
            couplets += length == 2 ? 1 : length == 3 ? -1 : 0;
            runs += length == 3 ? 1 : 0;
            longest = Math.max(longest, length);
        }
    }

    BeatDigest(double rateHz) {
        variability = new Variability(rateHz);
    }

    void add(Beat beat) {
        BeatClass beatClass = beat.tEnd().beatClass();
        counts.merge(beatClass, 1L, Long::sum);
        withTEnd += beat.tEnd().found().isPresent() ? 1 : 0;
        if (beat.rWave().rrMs().isEmpty()) {
            ventricular.add(false);
            supraventricular.add(false);
        }
        ventricular.add(beatClass == BeatClass.V);
        supraventricular.add(beatClass == BeatClass.S);
        variability.add(beat);
        beat.rWave().rrMs().ifPresent(rr -> {
            pauses += rr >= PAUSE_MS ? 1 : 0;
            if (!(rr <= longestRrMs)) {
                longestRrMs = rr;
                longestRrEndSample = beat.rSample();
            }
        });
    }

    long count() {
        return counts.values().stream().mapToLong(Long::longValue).sum();
    }

    long count(BeatClass beatClass) {
        return counts.getOrDefault(beatClass, 0L);
    }

    double shareWithTEnd() {
        return (double) withTEnd / count();
    }

    long pauses() {
        return pauses;
    }

    /** NaN if there is no interval. */
    double longestRrMs() {
        return longestRrMs;
    }

    long longestRrEndSample() {
        return longestRrEndSample;
    }
}
