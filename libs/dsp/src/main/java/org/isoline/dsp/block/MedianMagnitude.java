package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/**
 * The median of the magnitudes of the last {@code length} samples, or of all so far. Magnitudes are counted in bins
 * that are at most 3 % wide, which makes the work for each sample constant.
 */
public final class MedianMagnitude implements Block {
    /** The median magnitude of Gaussian noise whose standard deviation is 1. */
    public static final double OF_UNIT_NOISE = 0.6745;

    private static final int BINS_PER_OCTAVE_LOG2 = 5;
    private static final int SHIFT = 52 - BINS_PER_OCTAVE_LOG2;
    private static final int LOWEST = (int) (Double.doubleToLongBits(0x1p-10) >>> SHIFT);
    private static final int BINS = 32 << BINS_PER_OCTAVE_LOG2;

    private final int stride;
    private final int every;
    private final short[] ring;
    private final char[] counts = new char[BINS];
    private int at;
    private int filled;
    private int median;
    private int below;
    private int untilCount;
    private int untilUpdate = 1;
    private double latest;

    public MedianMagnitude(int length) {
        this(length, 1, 1);
    }

    /**
     * A cheaper one for a level that changes slowly.
     *
     * @param stride only one sample in so many is counted, which loses little if neighbours are alike
     * @param every the median is looked for at one sample in so many, and held in between
     */
    public MedianMagnitude(int length, int stride, int every) {
        if (length < 1 || length > Character.MAX_VALUE) {
            throw new IllegalArgumentException("a median window takes 1 to 65535 samples, not " + length);
        }
        this.ring = new short[(length + stride - 1) / stride];
        this.stride = stride;
        this.every = every;
    }

    @Override
    public void process(double[] x, int n) {
        process(x, n, 1, x);
    }

    /** Writes the medians, times a factor, to {@code y}, which may be {@code x}. */
    public void process(double[] x, int n, double factor, double[] y) {
        for (int from = 0; from < n; ) {
            int to = Math.min(n, from + untilUpdate);
            untilCount = count(x, from + untilCount, to) - to;
            Arrays.fill(y, from, to, latest * factor);
            untilUpdate -= to - from;
            if (untilUpdate == 0) {
                untilUpdate = every;
                latest = findMedian();
                y[to - 1] = latest * factor;
            }
            from = to;
        }
    }

    /** Returns the index of the next sample that is to be counted. */
    private int count(double[] x, int from, int to) {
        int next = from;
        int slot = at;
        int lower = below;
        for (; next < to; next += stride) {
            long magnitude = Double.doubleToRawLongBits(x[next]) & Long.MAX_VALUE;
            int bin = Math.max(0, Math.min(BINS - 1, (int) (magnitude >>> SHIFT) - LOWEST));
            if (filled == ring.length) {
                int leaving = ring[slot];
                counts[leaving]--;
                lower -= (leaving - median) >>> 31;
            } else {
                filled++;
            }
            ring[slot] = (short) bin;
            slot = slot + 1 == ring.length ? 0 : slot + 1;
            counts[bin]++;
            lower += (bin - median) >>> 31;
        }
        at = slot;
        below = lower;
        return next;
    }

    private double findMedian() {
        int rank = filled / 2;
        while (below > rank) {
            below -= counts[--median];
        }
        while (below + counts[median] <= rank) {
            below += counts[median++];
        }
        return median == 0 ? 0 : Double.longBitsToDouble((long) (median + LOWEST) << SHIFT | 1L << (SHIFT - 1));
    }

    @Override
    public void persist(State state) {
        state.values(ring);
        at = state.number(at);
        filled = state.number(filled);
        untilCount = state.number(untilCount);
        untilUpdate = state.number(untilUpdate);
        latest = state.number(latest);
        if (state.loading()) {
            Arrays.fill(counts, (char) 0);
            median = 0;
            below = 0;
            for (int i = 0; i < filled; i++) {
                counts[ring[i]]++;
            }
        }
    }
}
