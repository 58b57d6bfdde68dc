package org.isoline.formats.report;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.formats.SignalInfo;

/** What the report needs of the beats: the summary figures, the trends, and the marks of a few excerpts. */
final class BeatDigest {
    /** The lowest and the highest rate are taken over this many intervals, for one early beat is no tachycardia. */
    static final int RATE_BEATS = 8;

    private static final int LONGEST_QT_MS = 3000;

    final Excerpts<List<Beat>> excerpts;
    final Trend rateTrend = new Trend();
    final Trend qtcTrend = new Trend();
    final Histogram qtMs = new Histogram(LONGEST_QT_MS);
    final Histogram qtcMs = new Histogram(LONGEST_QT_MS);
    final DoubleSummaryStatistics rrMs = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics rateBpm = new DoubleSummaryStatistics();

    private final double rateHz;
    private final Deque<Double> latestRrMs = new ArrayDeque<>();
    private long count;
    private double longestRrEndSeconds;

    BeatDigest(SignalInfo signal) {
        rateHz = signal.rateHz();
        excerpts = new Excerpts<>(signal, ArrayList::new);
    }

    void add(Beat beat) {
        double seconds = beat.rSample() / rateHz;
        count++;
        excerpts.at(beat.rSample()).ifPresent(beats -> beats.add(beat));
        beat.rWave().rrMs().ifPresentOrElse(rr -> addInterval(seconds, rr), latestRrMs::clear);
        beat.tEnd().found().ifPresent(found -> {
            qtMs.add(found.qtMs());
            found.qtcMs().ifPresent(qtc -> {
                qtcMs.add(qtc);
                qtcTrend.add(seconds, qtc);
            });
        });
    }

    long count() {
        return count;
    }

    double longestRrEndSeconds() {
        return longestRrEndSeconds;
    }

    private void addInterval(double seconds, double rr) {
        if (rr > rrMs.getMax()) {
            longestRrEndSeconds = seconds;
        }
        rrMs.accept(rr);
        if (latestRrMs.add(rr) && latestRrMs.size() > RATE_BEATS) {
            latestRrMs.removeFirst();
        }
        double bpm = 60_000
                * latestRrMs.size()
                / latestRrMs.stream().mapToDouble(Double::doubleValue).sum();
        if (latestRrMs.size() >= RATE_BEATS / 2) {
            rateTrend.add(seconds, bpm);
        }
        if (latestRrMs.size() == RATE_BEATS) {
            rateBpm.accept(bpm);
        }
    }
}
