package org.isoline.dsp.delineation;

import java.util.List;
import java.util.OptionalInt;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.wavelet.Convolution;
import org.isoline.dsp.wavelet.SplineWavelet;

/**
 * The flanks of a T wave are two opposite extrema of a spline-wavelet detail, and it ends where the second has died
 * away. The study tied their order to the R wave's sign, which loses inverted T waves; here either order will do.
 */
final class DyadicLocator implements OneLeadLocator.Rule {
    static final Method<TEndLocator> METHOD = new Method<>(
            "dyadic",
            "The first zero crossing or turning point after a pair of opposite extrema of the spline transform.",
            List.of(
                    Parameter.whole("level", 4, 3, 5, "the detail, counted as at 250 Hz"),
                    Parameter.number("threshold", 0.3, 0.01, 0.95, "as a share of the largest extremum in the window"),
                    OneLeadLocator.WINDOW),
            (spec, layout) -> new OneLeadLocator(spec, layout, new DyadicLocator(spec, layout)));

    private final double[] kernel;
    private final double share;

    private DyadicLocator(MethodSpec spec, Layout layout) {
        kernel = SplineWavelet.detail(spec.whole("level"), layout.rateHz());
        share = spec.number("threshold");
    }

    @Override
    public OptionalInt end(double[] wave, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] detail = scratch.array(n);
            Convolution.centred(wave, n, kernel, detail);
            return afterPair(detail, n);
        }
    }

    private OptionalInt afterPair(double[] detail, int n) {
        double threshold = 0;
        for (int i = 0; i < n; i++) {
            threshold = Math.max(threshold, share * Math.abs(detail[i]));
        }
        double first = 0;
        for (int i = 1; i < n - 1; i++) {
            double value = detail[i];
            if (Math.abs(value) > threshold
                    && value * (value - detail[i - 1]) > 0
                    && value * (value - detail[i + 1]) >= 0) {
                if (value * first < 0) {
                    return OptionalInt.of(diedAway(detail, n, i));
                }
                first = value;
            }
        }
        return OptionalInt.empty();
    }

    private static int diedAway(double[] detail, int n, int extremum) {
        double sign = Math.signum(detail[extremum]);
        int at = extremum + 1;
        while (at < n - 1 && sign * detail[at] > 0 && sign * detail[at + 1] < sign * detail[at]) {
            at++;
        }
        return at;
    }
}
