package org.isoline.dsp.averaging;

import java.util.List;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.catalogue.Step;

/** The catalogue's averaging methods. */
public final class AveragingMethods {
    public static final Step<Averager> STEP = new Step<>(
            "averaging",
            "beat averaging",
            "exponential",
            List.of(new Method<>(
                    "exponential",
                    "Weights that fall by (m - 1) / (m + 1) with each beat.",
                    List.of(
                            Parameter.whole("m", 50, 1, 1000, "the beats by which the noise power falls"),
                            Parameter.number("residue", 2, 1, 100, "the cut-off of the residue's low-pass, in Hz")),
                    (spec, layout) -> {
                        double cutoffHz = spec.frequencyHz("residue", layout);
                        return first -> new AveragingStage(spec.whole("m"), cutoffHz, layout, first);
                    })));

    private AveragingMethods() {}
}
