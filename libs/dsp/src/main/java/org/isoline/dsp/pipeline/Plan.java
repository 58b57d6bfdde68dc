package org.isoline.dsp.pipeline;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.detection.DetectionStage;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.filter.FilterStage;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.rhythm.AlertLimits;
import org.isoline.dsp.rhythm.ChangeableDetection;
import org.isoline.dsp.rhythm.CurrentLimits;
import org.isoline.dsp.rhythm.VitalsStage;
import org.isoline.dsp.stage.PassThrough;
import org.isoline.dsp.stage.Restarting;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;

/** A pipeline bound to a recording's rate and leads. It builds the stages, for the services and the library alike. */
public final class Plan {
    private final PipelineSpec spec;
    private final Layout layout;
    private final boolean calibrated;

    public Plan(PipelineSpec spec, double rateHz, int leadCount) {
        this(spec, rateHz, leadCount, true);
    }

    /** {@code calibrated} is false if the values are raw counts that only pass for microvolts. */
    public Plan(PipelineSpec spec, double rateHz, int leadCount, boolean calibrated) {
        this.calibrated = calibrated;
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

    /**
     * Filtered samples in; the same samples with their beats out, and R waves, T ends, vitals and alerts. Without a QRS
     * detector there are no events, for every bed would seem to be in asystole.
     *
     * @param settings stand in for the alert limits that the pipeline does not give
     */
    public Stage detection(AlertLimits settings) {
        CurrentLimits limits = new CurrentLimits(build(Catalogue.ALERTS).map(given -> given.orElse(settings)));
        VitalsStage.Settings vitals = new VitalsStage.Settings(layout, build(Catalogue.RHYTHM), limits, calibrated);
        return new ChangeableDetection(
                first -> build(Catalogue.QRS)
                        .<Stage>map(detector -> new VitalsStage(
                                classifier ->
                                        new DetectionStage(detector, build(Catalogue.T_END), classifier, layout, first),
                                vitals,
                                first))
                        .orElseGet(PassThrough::new),
                limits);
    }

    /** Samples with their beats in; the same out, with their vitals, as without a rhythm step. */
    public Stage vitals() {
        VitalsStage.Settings settings =
                new VitalsStage.Settings(layout, Optional.empty(), new CurrentLimits(Optional.empty()), calibrated);
        return new Restarting(first -> new VitalsStage(classifier -> new PassThrough(), settings, first));
    }

    /** Samples with their beats in; averaged samples and templates out. */
    public Stage averaging() {
        return build(Catalogue.AVERAGING)
                .<Stage>map(averager -> new Restarting(first -> averager.startAt(first, calibrated)))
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
