package org.isoline.report;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;

/** Heart-rate variability, from the intervals between two normal beats. Its sums are kept minute by minute. */
final class Variability {
    private static final int FEWEST_INTERVALS = 20;
    private static final double STEP_MS = 50;

    private final double rateHz;
    private final Map<Long, Sums> minutes = new TreeMap<>();
    private boolean previousNormal;
    private double previousMs = Double.NaN;

    /** NaN where there are too few intervals. */
    record Figures(long intervals, double sdnnMs, double rmssdMs, double pnn50Percent) {}

    private static final class Sums {
        long intervals;
        double sum;
        double squares;
        long steps;
        long largeSteps;
        double stepSquares;
    }

    Variability(double rateHz) {
        this.rateHz = rateHz;
    }

    static long minuteOf(long sample, double rateHz) {
        return (long) (sample / rateHz / 60);
    }

    void add(Beat beat) {
        boolean normal = beat.tEnd().beatClass() == BeatClass.N;
        double rr = normal && previousNormal ? beat.rWave().rrMs().orElse(Double.NaN) : Double.NaN;
        // A pause is no variation of the sinus rhythm.
        rr = rr < BeatDigest.PAUSE_MS ? rr : Double.NaN;
        if (!Double.isNaN(rr)) {
            Sums sums = minutes.computeIfAbsent(minuteOf(beat.rSample(), rateHz), minute -> new Sums());
            sums.intervals++;
            sums.sum += rr;
            sums.squares += rr * rr;
            if (!Double.isNaN(previousMs)) {
                sums.steps++;
                sums.largeSteps += Math.abs(rr - previousMs) > STEP_MS ? 1 : 0;
                sums.stepSquares += (rr - previousMs) * (rr - previousMs);
            }
        }
        previousNormal = normal;
        previousMs = rr;
    }

    Figures over(LongPredicate usedMinutes) {
        Sums all = new Sums();
        minutes.forEach((minute, sums) -> {
            if (usedMinutes.test(minute)) {
                all.intervals += sums.intervals;
                all.sum += sums.sum;
                all.squares += sums.squares;
                all.steps += sums.steps;
                all.largeSteps += sums.largeSteps;
                all.stepSquares += sums.stepSquares;
            }
        });
        if (all.intervals < FEWEST_INTERVALS) {
            return new Figures(all.intervals, Double.NaN, Double.NaN, Double.NaN);
        }
        return new Figures(
                all.intervals,
                Math.sqrt(Math.max(0, all.squares - all.sum * all.sum / all.intervals) / (all.intervals - 1)),
                Math.sqrt(all.stepSquares / all.steps),
                100.0 * all.largeSteps / all.steps);
    }
}
