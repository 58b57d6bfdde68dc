package org.isoline.dsp.detection.qrs;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Tape;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.state.State;

/** Peaks of the energy that all leads have in the QRS band, against a threshold that follows the recent beats. */
final class RobustDetector implements QrsDetector {
    static final Method<QrsDetector> METHOD = new Method<>(
            "robust",
            "The energy of all leads in the QRS band, against an adaptive threshold.",
            List.of(),
            (spec, layout) -> new RobustDetector(layout));

    private static final double FLOOR_UV = 15;
    private static final double THRESHOLD = 0.35;

    private final Fir[] bands;
    private final MovingAverage smoother;
    private final Tape[] signal;
    private final double[] held;
    private final double[] origin;
    private final int delay;
    private final int hold;
    private final int reach;
    private final int tWaveReach;
    private final double fade;
    private long now;
    private long peakAt = -1;
    private double peak;
    private long lastAt = Long.MIN_VALUE / 2;
    private double lastPeak;
    private double level;
    private double previous;

    private RobustDetector(Layout layout) {
        double[] taps = Kernels.bandPass(7, 22, 0.16, layout.rateHz());
        int half = layout.samples(0.04);
        bands = Stream.generate(() -> new Fir(taps)).limit(layout.leadCount()).toArray(Fir[]::new);
        smoother = new MovingAverage(2 * half + 1);
        signal = Tape.of(layout.leadCount(), 0);
        held = new double[layout.leadCount()];
        origin = new double[layout.leadCount()];
        Arrays.fill(origin, Double.NaN);
        delay = bands[0].delay() + half;
        hold = layout.samples(0.22);
        reach = layout.samples(0.08);
        tWaveReach = layout.samples(0.4);
        fade = 1 - 1.0 / layout.samples(4);
    }

    @Override
    public void process(double[][] leads, int n, Sink sink) {
        for (int lead = 0; lead < leads.length; lead++) {
            for (int i = 0; i < n; i++) {
                if (Double.isFinite(leads[lead][i])) {
                    origin[lead] = Double.isNaN(origin[lead]) ? leads[lead][i] : origin[lead];
                    held[lead] = leads[lead][i] - origin[lead];
                }
                leads[lead][i] = held[lead];
            }
            signal[lead].append(leads[lead], 0, n);
        }
        scan(leads, n, sink);
        Tape.discardBefore(signal, settledSample());
    }

    @Override
    public void finish(Sink sink) {
        for (int i = 0; i < delay + hold; i++) {
            scan(Arrays.stream(held).mapToObj(value -> new double[] {value}).toArray(double[][]::new), 1, sink);
        }
    }

    @Override
    public long settledSample() {
        return (peakAt < 0 ? now : peakAt) - delay - reach;
    }

    private void scan(double[][] leads, int n, Sink sink) {
        try (Scratch scratch = Scratch.open()) {
            double[] energy = scratch.array();
            Arrays.fill(energy, 0, n, 0);
            for (int lead = 0; lead < leads.length; lead++) {
                bands[lead].process(leads[lead], n);
                Vectors.multiply(leads[lead], leads[lead], n);
                Vectors.addScaled(energy, leads[lead], 1, n);
            }
            smoother.process(energy, n);
            for (int i = 0; i < n; i++, now++) {
                double size = Math.sqrt(Math.max(0, energy[i]));
                level *= fade;
                if (size > peak && size > previous) {
                    peak = size;
                    peakAt = now;
                } else if (peakAt >= 0 && now - peakAt >= hold) {
                    judge(sink);
                    peak = 0;
                    peakAt = -1;
                }
                previous = size;
            }
        }
    }

    private void judge(Sink sink) {
        double threshold = Math.max(FLOOR_UV, THRESHOLD * level);
        long from = Math.max(0, peakAt - delay - reach);
        long to = Math.min(signal[0].end(), peakAt - delay + reach);
        if (peak < threshold || (peakAt - lastAt < tWaveReach && peak < lastPeak / 2) || to <= from) {
            return;
        }
        level = level == 0 ? peak : level + (Math.min(peak, 3 * level) - level) * 0.4;
        lastAt = peakAt;
        lastPeak = peak;
        sink.beat(dominantDeflection(from, to), Math.min(now, signal[0].end() - 1), 1 - threshold / peak);
    }

    private long dominantDeflection(long from, long to) {
        long best = from;
        double largest = -1;
        for (Tape tape : signal) {
            double[] x = tape.copy(from, to);
            double isoline = (x[0] + x[x.length - 1]) / 2;
            for (int i = 0; i < x.length; i++) {
                if (Math.abs(x[i] - isoline) > largest) {
                    largest = Math.abs(x[i] - isoline);
                    best = from + i;
                }
            }
        }
        return best;
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(bands);
        state.parts(signal);
        smoother.persist(state);
        state.values(held);
        state.values(origin);
        now = state.number(now);
        peakAt = state.number(peakAt);
        peak = state.number(peak);
        lastAt = state.number(lastAt);
        lastPeak = state.number(lastPeak);
        level = state.number(level);
        previous = state.number(previous);
    }
}
