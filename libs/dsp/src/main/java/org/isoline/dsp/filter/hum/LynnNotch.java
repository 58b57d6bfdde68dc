package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Oscillator;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Mains;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The input less two Lynn band-passes in series at each harmonic of the mains. Each harmonic is shifted to 0 Hz,
 * averaged twice and shifted back, which works whether or not the mains period is a whole number of samples.
 */
public final class LynnNotch implements Block {
    public static final Method<Filter> METHOD = new Method<>(
            "lynn",
            "The input less two Lynn band-passes in series, at the mains and each harmonic.",
            List.of(Parameter.number("bandwidthHz", 3, 0.5, 25, "the stop band between the nearest unit gains")),
            (spec, layout) -> {
                int length = layout.samples(2 / spec.number("bandwidthHz"));
                return PerLead.keepingOffset(layout, length - 1, () -> new LynnNotch(layout, length));
            });

    private final DelayLine delayed;
    private final Harmonic[] at50;
    private final Harmonic[] at60;
    private final double memory;
    private double lead60;

    private LynnNotch(Layout layout, int length) {
        delayed = new DelayLine(length - 1);
        at50 = layout.mains() == Mains.HZ_60 ? new Harmonic[0] : harmonics(50, layout, length);
        at60 = layout.mains() == Mains.HZ_50 ? new Harmonic[0] : harmonics(60, layout, length);
        memory = 1 - 1.0 / layout.samples(2);
    }

    private static Harmonic[] harmonics(int mainsHz, Layout layout, int length) {
        double highestHz = layout.rateHz() / 2 - layout.rateHz() / length;
        return IntStream.rangeClosed(1, (int) (highestHz / mainsHz))
                .mapToObj(h -> new Harmonic(h * mainsHz, layout.rateHz(), length))
                .toArray(Harmonic[]::new);
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] hum50 = estimate(at50, x, n, scratch.array());
            double[] hum60 = estimate(at60, x, n, scratch.array());
            delayed.process(x, n);
            for (int i = 0; i < n; i++) {
                lead60 = lead60 * memory + hum60[i] * hum60[i] - hum50[i] * hum50[i];
                x[i] -= lead60 > 0 ? hum60[i] : hum50[i];
            }
        }
    }

    private static double[] estimate(Harmonic[] harmonics, double[] x, int n, double[] hum) {
        Arrays.fill(hum, 0, n, 0);
        for (Harmonic harmonic : harmonics) {
            harmonic.addTo(hum, x, n);
        }
        return hum;
    }

    @Override
    public void persist(State state) {
        state.version(1);
        delayed.persist(state);
        state.parts(at50);
        state.parts(at60);
        lead60 = state.number(lead60);
    }

    private static final class Harmonic implements Stateful {
        private final Oscillator carrier;
        private final MovingAverage[] averages = new MovingAverage[4];
        private final double lagCos;
        private final double lagSin;

        Harmonic(double frequencyHz, double rateHz, int length) {
            carrier = new Oscillator(frequencyHz, rateHz);
            Arrays.setAll(averages, i -> new MovingAverage(length));
            double lag = 2 * Math.PI * frequencyHz / rateHz * (length - 1);
            lagCos = StrictMath.cos(lag);
            lagSin = StrictMath.sin(lag);
        }

        void addTo(double[] hum, double[] x, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] cos = scratch.array();
                double[] sin = scratch.array();
                carrier.next(cos, sin, n);
                double[] inPhase = shiftAndAverage(scratch.copyOf(x, n), cos, 0, n);
                double[] quadrature = shiftAndAverage(scratch.copyOf(x, n), sin, 2, n);
                for (int i = 0; i < n; i++) {
                    hum[i] += 2
                            * (inPhase[i] * (cos[i] * lagCos + sin[i] * lagSin)
                                    + quadrature[i] * (sin[i] * lagCos - cos[i] * lagSin));
                }
            }
        }

        private double[] shiftAndAverage(double[] x, double[] wave, int firstAverage, int n) {
            Vectors.multiply(x, wave, n);
            averages[firstAverage].process(x, n);
            averages[firstAverage + 1].process(x, n);
            return x;
        }

        @Override
        public void persist(State state) {
            carrier.persist(state);
            state.parts(averages);
        }
    }
}
