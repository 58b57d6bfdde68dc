package org.isoline.detection;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.isoline.dsp.alert.AlertLimits;
import org.isoline.dsp.stage.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.streaming.Settings;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.service.Service;
import org.isoline.streaming.wire.SignalTopic;

/** Finds the R waves and T-wave ends of the filtered signal, and raises alerts. */
@Factory
@Requires(property = Service.NAME, value = "detection")
public final class DetectionService {
    public static final Service SERVICE = new Service("detection", 8083, Map.of());
    public static final StageDefinition STAGE = new StageDefinition(
            SERVICE.name(),
            SignalTopic.FILTERED,
            DetectionService::stages,
            SignalTopic.ANNOTATED,
            List.of(StageDefinition.SideOutput.EVENTS, StageDefinition.SideOutput.ALERTS));

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Singleton
    StageDefinition stage() {
        return STAGE;
    }

    private static Function<Plan, Stage> stages(Settings settings) {
        AlertLimits usual = AlertLimits.DEFAULT;
        AlertLimits limits = new AlertLimits(
                (double) settings.whole("alerts.asystole-seconds", (long) usual.asystoleSeconds(), 2, 30),
                (double) settings.whole("alerts.bradycardia-bpm", (long) usual.bradycardiaBpm(), 15, 90),
                (double) settings.whole("alerts.tachycardia-bpm", (long) usual.tachycardiaBpm(), 100, 300),
                (double) settings.whole("alerts.long-qtc-ms", (long) usual.longQtcMs(), 400, 800));
        return plan -> plan.detection(limits);
    }
}
