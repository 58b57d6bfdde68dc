package org.isoline.dsp.catalogue;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.averaging.Averager;
import org.isoline.dsp.averaging.AveragingMethods;
import org.isoline.dsp.detection.qrs.QrsDetector;
import org.isoline.dsp.detection.qrs.QrsMethods;
import org.isoline.dsp.detection.tend.TEndLocator;
import org.isoline.dsp.detection.tend.TEndMethods;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.FilterMethods;

/** Every step and method. What is listed here shows up in the flags, the API, the docs and the contract tests. */
public final class Catalogue {
    public static final List<Step<Filter>> FILTERS = FilterMethods.STEPS;
    public static final Step<QrsDetector> QRS = QrsMethods.STEP;
    public static final Step<TEndLocator> T_END = TEndMethods.STEP;
    public static final Step<Averager> AVERAGING = AveragingMethods.STEP;

    /** In the order in which they run. */
    public static final List<Step<?>> STEPS = Stream.<Step<?>>concat(FILTERS.stream(), Stream.of(QRS, T_END, AVERAGING))
            .toList();

    private Catalogue() {}

    /** Finds a step; {@code tEnd} and {@code t_end} are taken for {@code t-end}. */
    public static Step<?> step(String name) {
        return STEPS.stream()
                .filter(step -> bare(step.name()).equalsIgnoreCase(bare(name)))
                .findFirst()
                .orElseThrow(() -> new SpecException("unknown pipeline setting '" + name + "'; choose mains, "
                        + STEPS.stream().map(Step::name).collect(Collectors.joining(", "))));
    }

    private static String bare(String name) {
        return name.replace("-", "").replace("_", "");
    }
}
