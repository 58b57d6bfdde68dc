package org.isoline.dsp.filter.emg;

import java.util.List;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.method.Step;

/** The catalogue's filters of muscle noise. */
public final class EmgMethods {
    private static final Method<Filter> LOW_PASS = new Method<>(
            "lowpass",
            "A Hamming-windowed low-pass. It blunts the QRS complex, and is there for comparison.",
            List.of(
                    Parameter.number("cutoffHz", 40, 5, 1000, "the frequency of half gain"),
                    Parameter.number("lengthSeconds", 0.3, 0.02, 2, "the length of the kernel")),
            (spec, layout) -> {
                double[] taps = Kernels.lowPass(
                        spec.frequencyHz("cutoffHz", layout), spec.number("lengthSeconds"), layout.rateHz());
                return PerLead.keepingOffset(layout, taps.length / 2, () -> new Fir(taps));
            });

    public static final Step<Filter> STEP = new Step<>(
            "emg",
            "muscle noise",
            "adaptive-wiener",
            List.of(
                    LOW_PASS,
                    WaveletShrinkage.METHOD,
                    WaveletWiener.METHOD,
                    WaveletWiener.ADAPTIVE,
                    WaveletWiener.TILTED));

    private EmgMethods() {}
}
