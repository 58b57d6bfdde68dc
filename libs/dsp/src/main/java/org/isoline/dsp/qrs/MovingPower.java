package org.isoline.dsp.qrs;

import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.block.MovingAverage;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** The square of a filtered signal, as a mean over an odd number of samples. */
final class MovingPower implements Block {
    /** The power of 10 uV. No threshold falls below it, or a flat line's rounding errors would be beats. */
    static final double FLOOR = 100;

    private final Fir band;
    private final MovingAverage mean;
    private final int delay;

    MovingPower(double[] taps, int halfWindow) {
        band = new Fir(taps);
        mean = new MovingAverage(2 * halfWindow + 1);
        delay = band.delay() + halfWindow;
    }

    /** The band-pass that a method's {@code lowHz}, {@code highHz} and {@code seconds} describe. */
    static double[] bandPass(MethodSpec spec, Layout layout) {
        double highHz = spec.frequencyHz("highHz", layout);
        if (spec.number("lowHz") >= highHz) {
            throw spec.refuse("lowHz", "below highHz");
        }
        return Kernels.bandPass(spec.number("lowHz"), highHz, spec.number("seconds"), layout.rateHz());
    }

    /** Those three parameters, and the method's others. */
    static List<Parameter> parameters(double lowHz, double highHz, double seconds, Parameter... others) {
        return Stream.concat(
                        Stream.of(
                                Parameter.number("lowHz", lowHz, 1, 40, "the band's lower edge"),
                                Parameter.number("highHz", highHz, 5, 100, "the band's upper edge"),
                                Parameter.number("seconds", seconds, 0.04, 0.5, "the length of the band-pass")),
                        Stream.of(others))
                .toList();
    }

    int delay() {
        return delay;
    }

    @Override
    public void process(double[] x, int n) {
        band.process(x, n);
        Vectors.multiply(x, x, n);
        mean.process(x, n);
    }

    @Override
    public void persist(State state) {
        state.parts(band, mean);
    }
}
