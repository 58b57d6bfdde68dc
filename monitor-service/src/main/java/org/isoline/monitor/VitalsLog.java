package org.isoline.monitor;

import java.util.Optional;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.block.SampleRing;

/** A recording's latest vitals, and their trend. */
final class VitalsLog {
    static final int TREND_STEP_SECONDS = 5;
    private static final int TREND_STEPS = 720;

    private int rows = 2;
    private SampleRing trend = new SampleRing(rows, TREND_STEPS);
    private Optional<Vitals> latest = Optional.empty();

    void add(Vitals vitals, double rateHz) {
        if (vitals.sample() <= latest.map(Vitals::sample).orElse(-1L)) {
            return;
        }
        latest = Optional.of(vitals);
        float[][] values = Stream.concat(Stream.of(vitals.heartRateBpm(), vitals.qtcMs()), vitals.stUv().stream())
                .map(value -> new float[] {(float) value.orElse(Double.NaN)})
                .toArray(float[][]::new);
        if (values.length != rows) {
            rows = values.length;
            trend = new SampleRing(rows, TREND_STEPS);
        }
        trend.write(new Chunk((long) (vitals.sample() / rateHz / TREND_STEP_SECONDS), values));
    }

    Optional<Vitals> latest() {
        return latest;
    }

    /** A row each for the heart rate, the QTc and the leads' ST levels, with a value for each step. */
    Stretch trend(double fromSeconds) {
        return Stretch.of(trend.copy(
                Math.min(trend.end(), (long) Math.ceil(fromSeconds / TREND_STEP_SECONDS)), Long.MAX_VALUE, 0, rows));
    }
}
