package org.isoline.dsp.pacing;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * What one pacing pulse has added to one lead. Up to where the lead is calm again, that is all but a straight line.
 * A recharge tail can last through the QRS complex, so it is fitted as an exponential, and the complex stays.
 */
final class PulseArtefact implements Stateful {
    /** The signal that is read from the pulse's first sample on. */
    static final double WINDOW_SECONDS = 0.068;

    private static final double LEVEL_SECONDS = 0.016;
    private static final double SHORTEST_SECONDS = 0.008;
    private static final double USUAL_SECONDS = 0.02;
    private static final double RINGING_RATIO = 0.25;
    private static final double RINGING_PERIOD_SECONDS = 0.02;
    private static final double RINGING_TRAVEL_RATIO = 1.3;
    private static final double CALM_SECONDS = 0.01;
    private static final double CALM_STEP_RATIO = 0.06;
    private static final double CALM_UV_PER_MS = 12;
    private static final double NOISE_UV = 25;
    private static final double HALF_FIT_SECONDS = 0.012;
    // An amplifier rings on for a moment, by too little for the tests of calm to see.
    private static final double SETTLING_SECONDS = 0.004;
    private static final double NEGLIGIBLE_UV = 1;

    private long firstSample;
    private double[] values = {};

    static PulseArtefact estimate(
            SampleBuffer signal, long sample, List<PulseArtefact> earlier, TailMemory memory, Layout layout) {
        PulseArtefact artefact = new PulseArtefact();
        artefact.firstSample = sample;
        int before = layout.samples(LEVEL_SECONDS);
        int n = layout.samples(WINDOW_SECONDS);
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.array();
            readHeld(signal, sample - before, x, before);
            earlier.forEach(other -> other.addTo(x, sample - before, before, -1));
            double level = Vectors.medianOfFinite(x, before);
            readHeld(signal, sample, x, n);
            earlier.forEach(other -> other.addTo(x, sample, n, -1));
            for (int i = 0; i < n; i++) {
                x[i] -= level;
            }
            if (Double.isFinite(Vectors.sum(x, n))) {
                artefact.values = values(x, n, settledTail(x, n, memory, layout), layout);
            }
        }
        return artefact;
    }

    private static double[] values(double[] x, int n, Tail tail, Layout layout) {
        int length = tail.start();
        for (double uv = tail.uv(); Math.abs(uv) > NEGLIGIBLE_UV; uv *= tail.decay()) {
            length++;
        }
        double[] values = new double[length];
        double rest = levelAfter(x, n, tail, layout);
        for (int i = 0; i < tail.start(); i++) {
            values[i] = x[i] - rest * (i + 1) / (tail.start() + 1);
        }
        for (int i = tail.start(); i < length; i++) {
            values[i] = i == tail.start() ? tail.uv() : values[i - 1] * tail.decay();
        }
        return values;
    }

    /** Where the straight line ends. In ringing that is the mean level, for a line to a crest would look like a complex. */
    private static double levelAfter(double[] x, int n, Tail tail, Layout layout) {
        int count = Math.min(n - tail.start(), layout.samples(RINGING_PERIOD_SECONDS));
        double[] rest = new double[count];
        Arrays.setAll(
                rest, i -> x[tail.start() + i] - tail.from(tail.start() + i).uv());
        double travelled = 0;
        for (int i = 1; i < count; i++) {
            travelled += Math.abs(rest[i] - rest[i - 1]);
        }
        return travelled > RINGING_TRAVEL_RATIO * Vectors.range(rest, 0, count)
                ? Vectors.sum(rest, count) / count
                : rest[0];
    }

    private static Tail settledTail(double[] x, int n, TailMemory memory, Layout layout) {
        Tail first = tail(x, n, layout);
        int start = Math.min(n - 1, first.start() + layout.samples(SETTLING_SECONDS));
        if (start + 2 * layout.samples(HALF_FIT_SECONDS) > n) {
            return first.from(start);
        }
        // A longer stretch averages more noise away, unless a QRS complex begins in it.
        Tail longer = Tail.fit(x, start, (n - start) / 2, layout);
        if (longer.fitsClosely()) {
            memory.remember(longer, layout.samples(HALF_FIT_SECONDS));
            return longer;
        }
        return memory.recall(x, start, 2 * layout.samples(HALF_FIT_SECONDS)).orElse(first.from(start));
    }

    /** Finds where the pulse itself ends: at the first sample from which the lead decays or is calm. */
    private static Tail tail(double[] x, int n, Layout layout) {
        int lag = layout.samples(PulseFeatures.STEP_SECONDS);
        int core = layout.samples(PulseFeatures.CORE_SECONDS);
        double steepest = Math.max(Math.abs(x[0]), steepestStep(x, 0, core, lag));
        double calmStep =
                Math.max(NOISE_UV, Math.min(CALM_STEP_RATIO * steepest, CALM_UV_PER_MS * layout.milliseconds(lag)));
        int calm = layout.samples(CALM_SECONDS) + 1;
        int half = layout.samples(HALF_FIT_SECONDS);
        for (int start = layout.samples(SHORTEST_SECONDS); start + calm <= n; start++) {
            Tail tail = start + 2 * half <= n ? Tail.fit(x, start, half, layout) : Tail.none(start);
            if (tail.fitsClosely()) {
                return tail;
            }
            if (steepestStep(x, start, start + calm, lag) < calmStep) {
                return tail.ifItFitsLoosely();
            }
        }
        // A QRS complex or noise lies on top, so that the lead is never calm. Then only a ringing pulse lasts longer.
        int start = layout.samples(USUAL_SECONDS);
        for (int i = start + 1; i <= n - 2 * half; i++) {
            start = Math.abs(x[i] - x[i - lag]) > RINGING_RATIO * steepest ? i : start;
        }
        return Tail.fit(x, start, half, layout).ifItFitsLoosely();
    }

    static double steepestStep(double[] x, int from, int to, int lag) {
        double steepest = 0;
        for (int i = from + lag; i < to; i++) {
            steepest = Math.max(steepest, Math.abs(x[i] - x[i - lag]));
        }
        return steepest;
    }

    /** Reads {@code n} samples, of which some must be in the buffer. Its outermost ones stand in for the others. */
    static void readHeld(SampleBuffer signal, long from, double[] x, int n) {
        long first = Math.min(Math.max(from, signal.start()), signal.end() - 1);
        int lead = (int) Math.min(n - 1, first - from);
        int count = (int) Math.min(n - lead, signal.end() - first);
        signal.read(first, x, count);
        if (count < n) {
            System.arraycopy(x, 0, x, lead, count);
            Arrays.fill(x, 0, lead, x[lead]);
            Arrays.fill(x, lead + count, n, x[lead + count - 1]);
        }
    }

    long endSample() {
        return firstSample + values.length;
    }

    /** Adds the artefact, times a factor, to {@code n} samples of which the first has the index {@code from}. */
    void addTo(double[] x, long from, int n, double factor) {
        for (long at = Math.max(from, firstSample); at < Math.min(from + n, endSample()); at++) {
            x[(int) (at - from)] += factor * values[(int) (at - firstSample)];
        }
    }

    @Override
    public void persist(State state) {
        firstSample = state.number(firstSample);
        values = Arrays.copyOf(values, state.size(values.length));
        state.values(values);
    }
}
