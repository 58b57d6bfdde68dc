package org.isoline.dsp.stage;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.alert.AlertLimits;
import org.isoline.dsp.alert.AlertStage;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Mains;
import org.isoline.dsp.catalogue.Step;
import org.isoline.dsp.detection.DetectionStage;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.FilterStage;

/** A pipeline bound to a recording's rate and leads. It builds the stages, for the services and the library alike. */
public final class Plan {
    private final PipelineSpec spec;
    private final Layout layout;

    public Plan(PipelineSpec spec, double rateHz, int leadCount) {
        this.spec = spec;
        this.layout = new Layout(rateHz, leadCount, Mains.named(setting("mains")));
    }

    public Layout layout() {
        return layout;
    }

    /** Builds every method once, so that one that cannot work on this recording is refused before any sample is taken. */
    public void check() {
        Catalogue.STEPS.forEach(this::build);
    }

    public double filterDelaySeconds() {
        return filters().stream().mapToInt(Filter::delay).sum() / layout.rateHz();
    }

    /** Raw samples in, filtered samples out. */
    public Stage filtering() {
        return new Restarting(first -> new FilterStage(filters(), layout, first));
    }

    /** Filtered samples in; R waves, T ends, and the same samples with their beats out. */
    public Stage detection() {
        return detection((stage, first) -> stage);
    }

    /** The same, with alerts. Without a QRS detector there are none, for every bed would seem to be in asystole. */
    public Stage detection(AlertLimits limits) {
        return detection((stage, first) -> new AlertStage(stage, limits, layout, first));
    }

    private Stage detection(BiFunction<Stage, Long, Stage> wrap) {
        return new Restarting(first -> build(Catalogue.QRS)
                .map(detector -> wrap.apply(new DetectionStage(detector, build(Catalogue.T_END), layout, first), first))
                .orElseGet(PassThrough::new));
    }

    /** Samples with their beats in; averaged samples and templates out. */
    public Stage averaging() {
        return build(Catalogue.AVERAGING)
                .<Stage>map(averager -> new Restarting(averager::startAt))
                .orElseGet(PassThrough::new);
    }

    private List<Filter> filters() {
        return Catalogue.FILTERS.stream().flatMap(step -> build(step).stream()).toList();
    }

    private <T> Optional<T> build(Step<T> step) {
        return step.build(setting(step.name()), layout);
    }

    private String setting(String name) {
        return requireNonNull(spec.settings().get(name));
    }
}
