package org.isoline.dsp.filter.emg;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.DelayLine;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.MedianMagnitude;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.MethodSpec;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.state.State;

/** One level of a stationary sym4 transform whose details are thresholded, with the coarser levels inside it. */
public final class WaveletShrinkage implements Block {
    public static final Method<Filter> METHOD = new Method<>(
            "wavelet",
            "A stationary wavelet transform whose details are thresholded by their running noise level.",
            List.of(
                    Parameter.whole("levels", 3, 1, 8, "auto thresholds the details above about 31 Hz")
                            .or("auto")
                            .byDefault("auto"),
                    Parameter.number("k1", 2.8, 0, 20, "the threshold, in noise levels"),
                    Parameter.number("k2", 5, 0, 40, "from this many noise levels on, a detail is kept whole")),
            WaveletShrinkage::create);

    private static final double[] SYM4 = {
        -0.07576571478927333,
        -0.02963552764599851,
        0.49761866763201545,
        0.8037387518059161,
        0.29785779560527736,
        -0.09921954357684722,
        -0.012603967262037833,
        0.0322231006040427
    };
    private static final double MEDIAN_OF_UNIT_NOISE = 0.6745;

    private final double k1;
    private final double k2;
    private final Fir low;
    private final Fir high;
    private final Fir lowBack;
    private final Fir highBack;
    private final MedianMagnitude noise;
    private final DelayLine awaitCoarser;
    private final Block coarser;

    private static Filter create(MethodSpec spec, Layout layout) {
        if (spec.number("k2") <= spec.number("k1")) {
            throw spec.refuse("k2", "above k1, which is " + spec.word("k1"));
        }
        int levels = spec.is("levels", "auto")
                ? (int) Math.max(1, Math.round(StrictMath.log(layout.rateHz() / 62.5) / StrictMath.log(2)))
                : spec.whole("levels");
        return PerLead.keepingOffset(layout, delay(0, levels), () -> new WaveletShrinkage(spec, layout, 0, levels));
    }

    private static int delay(int fromLevel, int levels) {
        return (SYM4.length - 1) * ((1 << levels) - (1 << fromLevel));
    }

    private WaveletShrinkage(MethodSpec spec, Layout layout, int level, int levels) {
        int last = SYM4.length - 1;
        k1 = spec.number("k1") / MEDIAN_OF_UNIT_NOISE;
        k2 = spec.number("k2") / MEDIAN_OF_UNIT_NOISE;
        low = bank(k -> SYM4[k], level);
        high = bank(k -> SYM4[last - k] * (k % 2 == 0 ? -1 : 1), level);
        lowBack = bank(k -> SYM4[last - k] / 2, level);
        highBack = bank(k -> SYM4[k] * (k % 2 == 0 ? 1 : -1) / 2, level);
        noise = new MedianMagnitude(layout.samples(1));
        awaitCoarser = new DelayLine(delay(level + 1, levels));
        coarser = level + 1 < levels ? new WaveletShrinkage(spec, layout, level + 1, levels) : new DelayLine(0);
    }

    private static Fir bank(IntToDoubleFunction tap, int level) {
        return new Fir(IntStream.range(0, SYM4.length).mapToDouble(tap).toArray(), 1 << level);
    }

    @Override
    public void process(double[] x, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] detail = scratch.copyOf(x, n);
            high.process(detail, n);
            double[] level = scratch.copyOf(detail, n);
            noise.process(level, n);
            for (int i = 0; i < n; i++) {
                double size = Math.abs(detail[i]);
                detail[i] =
                        Math.copySign(Math.min(size, Math.max(0, k2 * (size - k1 * level[i]) / (k2 - k1))), detail[i]);
            }
            awaitCoarser.process(detail, n);
            highBack.process(detail, n);
            low.process(x, n);
            coarser.process(x, n);
            lowBack.process(x, n);
            Vectors.addScaled(x, detail, 1, n);
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(low, high, lowBack, highBack, noise, awaitCoarser, coarser);
    }
}
