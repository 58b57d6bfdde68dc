package org.isoline.dsp.delineation;

import java.util.List;
import java.util.OptionalInt;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.wavelet.MultiscaleEnd;

/** The study's multiscale method on real beats, where its absolute floor becomes a share of the largest lobe. */
final class MultiscaleLocator {
    static final Method<TEndLocator> METHOD = new Method<>(
            "multiscale",
            "Where the last lobe of a continuous wavelet transform dies away, averaged over 41 scales.",
            List.of(
                    Parameter.word("wavelet", MultiscaleEnd.WAVELETS, "the wavelet"),
                    Parameter.whole("shortestMs", MultiscaleEnd.SHORTEST_MS, 20, 100, "the first scale"),
                    Parameter.whole("longestMs", MultiscaleEnd.LONGEST_MS, 20, 100, "the last scale"),
                    Parameter.number(
                            "lobe", MultiscaleEnd.LOBE, 0.05, 0.95, "a lobe counts from this share of the largest"),
                    Parameter.number("floor", 0.25, 0.01, 0.95, "it has died away under this share of the largest"),
                    OneLeadLocator.WINDOW),
            MultiscaleLocator::build);

    private MultiscaleLocator() {}

    private static TEndLocator build(MethodSpec spec, Layout layout) {
        if (spec.whole("shortestMs") > spec.whole("longestMs")) {
            throw spec.refuse("shortestMs", "at most longestMs");
        }
        MultiscaleEnd end = new MultiscaleEnd(
                spec.word("wavelet"),
                spec.whole("shortestMs"),
                spec.whole("longestMs"),
                spec.number("lobe"),
                layout.rateHz());
        double floor = spec.number("floor");
        return new OneLeadLocator(spec, layout, (wave, n) -> {
            // A sampled wavelet lets a trace of the level through, which an electrode's offset would make large.
            double level = wave[n - 1];
            for (int i = 0; i < n; i++) {
                wave[i] -= level;
            }
            return OptionalInt.of((int) Math.round(end.of(wave, n, largest -> floor * largest)));
        });
    }
}
