package org.isoline.dsp.alert;

import org.isoline.dsp.Beat;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The heart rate, QTc and quality of the recent beats. */
final class Rhythm implements Stateful {
    // The median of four intervals is the mean rate in bigeminy, ignores one pause, and follows a step in three beats.
    private static final int RATE_BEATS = 4;
    private static final int QUALITY_BEATS = 9;
    private static final int QTC_BEATS = 21;
    private static final int FEWEST_QTC_BEATS = 11;
    private static final double REGULAR_RR_SHARE = 0.2;

    private final Recent rrMs = new Recent(RATE_BEATS, RATE_BEATS);
    private final Recent quality = new Recent(QUALITY_BEATS, QUALITY_BEATS);
    private final Recent qtcMs = new Recent(QTC_BEATS, FEWEST_QTC_BEATS);
    private double previousRrMs;

    void add(Beat beat) {
        quality.add(beat.rWave().quality());
        double rr = beat.rWave().rrMs().orElse(0);
        if (rr > 0) {
            rrMs.add(rr);
            // QT does not follow one early or late beat, so correcting it by that beat's interval would mislead.
            if (Math.abs(rr - previousRrMs) <= REGULAR_RR_SHARE * rr) {
                beat.tEnd().found().ifPresent(found -> found.qtcMs().ifPresent(qtcMs::add));
            }
        }
        previousRrMs = rr;
    }

    /** Forgets the intervals, which say nothing once beats may have been missed or invented. */
    void forgetRate() {
        rrMs.clear();
    }

    void forgetQuality() {
        quality.clear();
    }

    /** NaN while it is unknown, as are the other two. */
    double heartRateBpm() {
        return 60_000 / rrMs.median;
    }

    double qtcMs() {
        return qtcMs.median;
    }

    double quality() {
        return quality.median;
    }

    @Override
    public void persist(State state) {
        state.parts(rrMs, quality, qtcMs);
        previousRrMs = state.number(previousRrMs);
    }

    private static final class Recent implements Stateful {
        private final double[] values;
        private final int fewest;
        private int count;
        private double median = Double.NaN;

        Recent(int most, int fewest) {
            this.values = new double[most];
            this.fewest = fewest;
        }

        void add(double value) {
            System.arraycopy(values, 0, values, 1, values.length - 1);
            values[0] = value;
            count = Math.min(values.length, count + 1);
            median = count < fewest ? Double.NaN : Vectors.median(values, 0, count);
        }

        void clear() {
            count = 0;
            median = Double.NaN;
        }

        @Override
        public void persist(State state) {
            state.values(values);
            count = state.number(count);
            median = state.number(median);
        }
    }
}
