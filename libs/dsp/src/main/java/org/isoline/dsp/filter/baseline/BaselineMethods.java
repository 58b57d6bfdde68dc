package org.isoline.dsp.filter.baseline;

import java.util.List;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.method.Step;

/** The catalogue's filters of baseline wander. */
public final class BaselineMethods {
    public static final Step<Filter> STEP = new Step<>(
            "baseline",
            "baseline wander",
            "beat-aware",
            List.of(
                    LinearHighPasses.FIR_HIGH_PASS,
                    LinearHighPasses.FIR_SUBTRACT,
                    ForwardBackward.METHOD,
                    SpectralCut.METHOD,
                    EmpiricalModes.METHOD,
                    KnotSpline.METHOD,
                    LinearHighPasses.LYNN,
                    AdaptiveLynn.METHOD,
                    LinearHighPasses.LYNN_MULTIRATE,
                    MedianFir.METHOD,
                    BeatAware.METHOD,
                    BeatAware.MOTION));

    private BaselineMethods() {}
}
