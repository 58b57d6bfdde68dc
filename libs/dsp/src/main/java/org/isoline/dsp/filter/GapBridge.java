package org.isoline.dsp.filter;

import java.util.ArrayDeque;
import java.util.Deque;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Hides the missing samples of one lead from a filter, and puts them back into its output.
 *
 * <p>A gap is filled with the lead's recent level. The first value, and a jump across a gap (an electrode put back on),
 * are taken off as an offset, so that the filter does not answer a step that is no part of the signal.
 */
final class GapBridge implements Stateful {
    private static final double LEVEL_SECONDS = 0.3;
    // The level is a chain of dependent steps, so it takes only every fourth sample. A power of two.
    private static final int LEVEL_STRIDE = 4;
    private static final double SETTLE_SECONDS = 0.02;
    private static final double JUMP_UV = 3000;

    private final double levelGain;
    private final double settleGain;
    private final boolean restoreOffset;
    private final Deque<Change> changes = new ArrayDeque<>();
    private long taken;
    private long restored;
    private boolean started;
    private boolean inGap = true;
    private double offset;
    private double last;
    private double level;
    private double addend = Double.NaN;

    /** From this sample on, the output gets this addend; NaN within a gap. */
    private record Change(long sample, double addend) {}

    GapBridge(Layout layout, boolean restoreOffset) {
        this.levelGain = (double) LEVEL_STRIDE / layout.samples(LEVEL_SECONDS);
        this.settleGain = 1.0 / layout.samples(SETTLE_SECONDS);
        this.restoreOffset = restoreOffset;
    }

    void fill(double[] x, int n) {
        for (int i = inGap ? 0 : follow(x, 0, n); i < n; ) {
            if (Double.isFinite(x[i])) {
                closeGap(x[i], taken + i);
                i = follow(x, i, n);
            } else {
                if (!inGap) {
                    inGap = true;
                    changes.add(new Change(taken + i, Double.NaN));
                }
                last += (level - last) * settleGain;
                x[i++] = last;
            }
        }
        taken += n;
    }

    private void closeGap(double value, long sample) {
        if (!started || Math.abs(value - offset - last) > JUMP_UV) {
            offset = value - last;
        }
        started = true;
        inGap = false;
        changes.add(new Change(sample, restoreOffset ? offset : 0));
    }

    /** Takes the offset off up to the next missing sample, and returns its index. */
    private int follow(double[] x, int from, int n) {
        double mean = level;
        double memory = 1 - levelGain;
        double constant = offset;
        int i = from;
        for (; i < n && Double.isFinite(x[i]); i++) {
            x[i] -= constant;
        }
        for (int at = from + (int) (-(taken + from) & (LEVEL_STRIDE - 1)); at < i; at += LEVEL_STRIDE) {
            mean = mean * memory + x[at] * levelGain;
        }
        level = mean;
        last = i > from ? x[i - 1] : last;
        return i;
    }

    /** Takes the next aligned output, from {@code from} up to, and without, {@code to}. */
    void restore(double[] y, int from, int to) {
        for (int at = from; at < to; ) {
            Change next = changes.peek();
            if (next != null && next.sample == restored) {
                addend = changes.remove().addend;
                continue;
            }
            int run = next == null ? to - at : (int) Math.min(to - at, next.sample - restored);
            double constant = addend;
            for (int i = at; i < at + run; i++) {
                y[i] += constant;
            }
            at += run;
            restored += run;
        }
    }

    @Override
    public void persist(State state) {
        state.each(
                changes, (s, c) -> new Change(s.number(c == null ? 0 : c.sample), s.number(c == null ? 0 : c.addend)));
        taken = state.number(taken);
        restored = state.number(restored);
        started = state.flag(started);
        inGap = state.flag(inGap);
        offset = state.number(offset);
        last = state.number(last);
        level = state.number(level);
        addend = state.number(addend);
    }
}
