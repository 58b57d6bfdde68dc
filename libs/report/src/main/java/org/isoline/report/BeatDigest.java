package org.isoline.report;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.formats.SignalInfo;

/** What the report needs of the beats: their counts, the longest interval, and the marks of a few excerpts. */
final class BeatDigest {
    final Excerpts<List<Beat>> excerpts;

    private final double rateHz;
    private long count;
    private long withTEnd;
    private double longestRrMs = Double.NaN;
    private double longestRrEndSeconds;

    BeatDigest(SignalInfo signal) {
        rateHz = signal.rateHz();
        excerpts = new Excerpts<>(signal, ArrayList::new);
    }

    void add(Beat beat) {
        count++;
        withTEnd += beat.tEnd().found().isPresent() ? 1 : 0;
        excerpts.at(beat.rSample()).ifPresent(beats -> beats.add(beat));
        beat.rWave().rrMs().ifPresent(rr -> {
            if (!(rr <= longestRrMs)) {
                longestRrMs = rr;
                longestRrEndSeconds = beat.rSample() / rateHz;
            }
        });
    }

    long count() {
        return count;
    }

    double shareWithTEnd() {
        return (double) withTEnd / count;
    }

    /** NaN if there is no interval. */
    double longestRrMs() {
        return longestRrMs;
    }

    double longestRrEndSeconds() {
        return longestRrEndSeconds;
    }
}
