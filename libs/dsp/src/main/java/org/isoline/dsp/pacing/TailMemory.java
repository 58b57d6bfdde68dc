package org.isoline.dsp.pacing;

import java.util.Optional;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The last tail that one lead showed plainly. A pacemaker draws the same one each time, so it also serves where noise
 * or a QRS complex spoils the fit.
 */
final class TailMemory implements Stateful {
    private static final double SMALLEST_UV = 30;
    // A pulse falls anywhere between two samples, and its first one may be overlooked.
    private static final int SLACK_SAMPLES = 2;
    private static final double LARGEST_MISS_RATIO = 0.5;

    private Tail last = Tail.none(0);

    /** Only a tail that still stands out after {@code length} samples shows how fast it decays. */
    void remember(Tail tail, int length) {
        last = Math.abs(tail.from(tail.start() + length).uv()) > SMALLEST_UV ? tail : last;
    }

    /** The remembered tail, at the size of the signal at {@code start}, if it explains the {@code length} samples from there. */
    Optional<Tail> recall(double[] x, int start, int length) {
        if (last.uv() == 0) {
            return Optional.empty();
        }
        double a = last.from(start - SLACK_SAMPLES).uv();
        double b = last.from(start + SLACK_SAMPLES).uv();
        double uv = Math.max(Math.min(a, b), Math.min(Math.max(a, b), x[start]));
        Tail tail = Tail.of(x, start, length, uv, last.decay());
        return Math.abs(x[start] - uv) < LARGEST_MISS_RATIO * Math.abs(uv)
                        && tail.misfitUv() < Tail.of(x, start, length, 0, 0).misfitUv()
                ? Optional.of(tail)
                : Optional.empty();
    }

    @Override
    public void persist(State state) {
        last = new Tail(state.number(last.start()), state.number(last.uv()), state.number(last.decay()), 0);
    }
}
