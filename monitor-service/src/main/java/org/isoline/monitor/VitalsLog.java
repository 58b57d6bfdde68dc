package org.isoline.monitor;

import java.util.Optional;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Vitals;

/** A recording's latest vitals, and their trend. */
final class VitalsLog {
    static final int TREND_STEP_SECONDS = 5;
    private static final int TREND_STEPS = 720;

    private final SampleRing trend = new SampleRing(2, TREND_STEPS);
    private Optional<Vitals> latest = Optional.empty();

    void add(Vitals vitals, double rateHz) {
        if (vitals.sample() <= latest.map(Vitals::sample).orElse(-1L)) {
            return;
        }
        latest = Optional.of(vitals);
        trend.write(new Chunk((long) (vitals.sample() / rateHz / TREND_STEP_SECONDS), new float[][] {
            {(float) vitals.heartRateBpm().orElse(Double.NaN)},
            {(float) vitals.qtcMs().orElse(Double.NaN)}
        }));
    }

    Optional<Vitals> latest() {
        return latest;
    }

    /** Two rows, the heart rate and the QTc, with a value for each step. */
    Stretch trend() {
        return trend.copy(0, Long.MAX_VALUE, 0, 2);
    }
}
