package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/**
 * The median of the magnitudes of the last {@code length} samples, or of all so far. Magnitudes are counted in bins
 * that are at most 3 % wide, which makes the work for each sample constant.
 */
public final class MedianMagnitude implements Block {
    private static final int BINS_PER_OCTAVE_LOG2 = 5;
    private static final int SHIFT = 52 - BINS_PER_OCTAVE_LOG2;
    private static final long LOWEST = Double.doubleToLongBits(0x1p-10) >>> SHIFT;
    private static final int BINS = 32 << BINS_PER_OCTAVE_LOG2;

    private final short[] ring;
    private final char[] counts = new char[BINS];
    private int at;
    private int filled;
    private int median;
    private int below;

    public MedianMagnitude(int length) {
        if (length < 1 || length > Character.MAX_VALUE) {
            throw new IllegalArgumentException("a median window takes 1 to 65535 samples, not " + length);
        }
        ring = new short[length];
    }

    @Override
    public void process(double[] x, int n) {
        for (int i = 0; i < n; i++) {
            long magnitude = Double.doubleToRawLongBits(x[i]) & Long.MAX_VALUE;
            int bin = (int) Math.max(0, Math.min(BINS - 1, (magnitude >>> SHIFT) - LOWEST));
            if (filled == ring.length) {
                counts[ring[at]]--;
                below -= (ring[at] - median) >>> 31;
            } else {
                filled++;
            }
            ring[at] = (short) bin;
            at = at + 1 == ring.length ? 0 : at + 1;
            counts[bin]++;
            below += (bin - median) >>> 31;
            int rank = filled / 2;
            while (below > rank) {
                below -= counts[--median];
            }
            while (below + counts[median] <= rank) {
                below += counts[median++];
            }
            x[i] = median == 0 ? 0 : Double.longBitsToDouble((median + LOWEST) << SHIFT | 1L << (SHIFT - 1));
        }
    }

    @Override
    public void persist(State state) {
        state.values(ring);
        at = state.number(at);
        filled = state.number(filled);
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
