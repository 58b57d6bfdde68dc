package org.isoline.dsp.averaging;

import java.util.List;
import java.util.function.Supplier;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.cluster.AveragingWindow;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.value.Decimals;
import org.isoline.dsp.value.Layout;

/** The catalogue's averaging methods. */
public final class AveragingMethods {
    /** Beats times shapes times samples a second over all leads: about 50 MB of float32 at 60 bpm. */
    private static final long MOST_SLIDING_VALUES = 12_000_000;

    private static final Parameter BEATS =
            Parameter.whole("m", 50, 1, 1000, "the number of beats, by which the noise power falls");
    private static final Parameter WINDOW_SECONDS =
            Parameter.number("windowSeconds", 30, 5, 60, "how long a beat stays in the mean");
    private static final Parameter SHAPES = Parameter.whole("shapes", 5, 2, 16, "the most templates that are kept");
    private static final Parameter TEMPLATE_SECONDS =
            Parameter.number("templateSeconds", 10, 1, 3600, "how often the templates are put out");
    private static final List<Parameter> PARAMETERS = List.of(
            BEATS,
            Parameter.word(
                    "align",
                    List.of("r", "warp"),
                    "on the QRS to a fraction of a sample, or by stretching each RR interval"),
            Parameter.number(
                            "residue",
                            2,
                            1,
                            100,
                            "what is added back of the rest: all that stands out from the noise, nothing, or the band below this many Hz")
                    .or("auto", "none")
                    .byDefault("auto"),
            SHAPES,
            TEMPLATE_SECONDS);

    private static final Method<Averager> WEIGHTED = new Method<>(
            "weighted",
            "The mean of the last seconds, with weights and a residue that follow the noise; for motion and muscle noise.",
            List.of(WINDOW_SECONDS, SHAPES.byDefault("8"), TEMPLATE_SECONDS),
            (spec, layout) -> {
                double seconds = spec.number("windowSeconds");
                AveragingWindow window = new AveragingWindow(AveragingWindow.Kind.TIMED, (int) seconds);
                AveragingStage.Settings settings = new AveragingStage.Settings(
                        window, false, false, seconds, spec.whole("shapes"), spec.number("templateSeconds"));
                return (first, calibrated) ->
                        new AveragingStage(settings, () -> new FollowingResidue(layout), layout, first, calibrated);
            });

    public static final Step<Averager> STEP = new Step<>(
            "averaging",
            "beat averaging",
            "exponential",
            List.of(
                    method("fixed", "The mean of m beats, and then a fresh start.", AveragingWindow.Kind.FIXED),
                    method("sliding", "The mean of the last m beats.", AveragingWindow.Kind.SLIDING),
                    method(
                            "exponential",
                            "Weights that fall by (m - 1) / (m + 1) with each beat.",
                            AveragingWindow.Kind.EXPONENTIAL),
                    WEIGHTED));

    private AveragingMethods() {}

    private static Method<Averager> method(String name, String summary, AveragingWindow.Kind kind) {
        return new Method<>(name, summary, PARAMETERS, (spec, layout) -> {
            AveragingWindow window = new AveragingWindow(kind, spec.whole("m"));
            boolean warp = spec.is("align", "warp");
            // Warping keeps each beat twice: aligned for its template, and stretched for the signal.
            double valuesOfOneBeat = (warp ? 2 : 1) * spec.whole("shapes") * layout.leadCount() * layout.rateHz();
            if (kind == AveragingWindow.Kind.SLIDING && window.beats() * valuesOfOneBeat > MOST_SLIDING_VALUES) {
                throw spec.refuse(
                        "m",
                        "at most " + (int) (MOST_SLIDING_VALUES / valuesOfOneBeat) + " with " + layout.leadCount()
                                + " leads at " + Decimals.plain(layout.rateHz())
                                + " Hz, the limit at which its state can be saved; exponential has no such limit");
            }
            Supplier<Filter> recombination = recombination(spec, layout);
            AveragingStage.Settings settings = new AveragingStage.Settings(
                    window, warp, !spec.is("residue", "none"), 0, spec.whole("shapes"), spec.number("templateSeconds"));
            return (first, calibrated) -> new AveragingStage(settings, recombination, layout, first, calibrated);
        });
    }

    private static Supplier<Filter> recombination(MethodSpec spec, Layout layout) {
        if (spec.is("residue", "auto")) {
            return () -> new WienerResidue(layout);
        }
        if (spec.is("residue", "none")) {
            return () -> new LowPassResidue(new double[] {0});
        }
        double cutoffHz = spec.frequencyHz("residue", layout);
        double[] taps = Kernels.lowPass(cutoffHz, 2 / cutoffHz, layout.rateHz());
        return () -> new LowPassResidue(taps);
    }
}
