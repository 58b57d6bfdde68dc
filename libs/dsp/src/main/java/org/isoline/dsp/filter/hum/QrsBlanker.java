package org.isoline.dsp.filter.hum;

import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Sum;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Takes the fast part of each QRS complex out of a signal and leaves its hum, so that a band-pass after it does not
 * ring. Hum repeats after any whole number of its periods and a QRS complex does not, so the median of three samples
 * that lie so far apart holds the hum alone.
 */
final class QrsBlanker implements Block {
    private static final double SLOW_PART_SECONDS = 0.02;
    private static final double SHORTEST_LAG_SECONDS = 0.06;
    private static final double LONGEST_LAG_SECONDS = 0.145;

    private final Block fastPart;
    private final DelayLine once;
    private final DelayLine twice;
    private final DelayLine delayed;

    QrsBlanker(Layout layout, int mainsHz) {
        int half = half(layout);
        int lag = lag(layout, mainsHz);
        fastPart = Sum.inputLess(half, new MovingAverage(2 * half + 1));
        once = new DelayLine(lag);
        twice = new DelayLine(lag);
        delayed = new DelayLine(half + lag);
    }

    static int delay(Layout layout, int mainsHz) {
        return half(layout) + lag(layout, mainsHz);
    }

    private static int half(Layout layout) {
        return Math.max(1, (int) (SLOW_PART_SECONDS / 2 * layout.rateHz() - 0.5));
    }

    /** The number of samples that comes nearest to a whole number of periods; the least, of several. */
    private static int lag(Layout layout, int mainsHz) {
        int best = 0;
        double leastMiss = 1;
        for (int lag = layout.samples(SHORTEST_LAG_SECONDS); lag <= layout.samples(LONGEST_LAG_SECONDS); lag++) {
            double periods = lag * mainsHz / layout.rateHz();
            double miss = Math.abs(periods - Math.rint(periods));
            if (miss < leastMiss) {
                leastMiss = miss;
                best = lag;
            }
        }
        return best;
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] later = scratch.copyOf(x, n);
            fastPart.process(later, n);
            double[] now = scratch.copyOf(later, n);
            once.process(now, n);
            double[] earlier = scratch.copyOf(now, n);
            twice.process(earlier, n);
            delayed.process(x, n);
            for (int i = 0; i < n; i++) {
                double low = Math.min(earlier[i], later[i]);
                double high = Math.max(earlier[i], later[i]);
                x[i] += Math.max(low, Math.min(high, now[i])) - now[i];
            }
        }
    }

    @Override
    public void persist(State state) {
        state.parts(fastPart, once, twice, delayed);
    }
}
