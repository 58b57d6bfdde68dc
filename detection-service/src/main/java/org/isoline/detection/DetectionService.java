package org.isoline.detection;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Set;
import org.isoline.dsp.stage.Plan;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.service.Service;
import org.isoline.streaming.wire.SignalTopic;

/** Finds the R waves and T-wave ends of the filtered signal. */
@Factory
@Requires(property = Service.NAME, value = "detection")
public final class DetectionService {
    public static final Service SERVICE = new Service("detection", 8083, Map.of());
    public static final StageDefinition STAGE = new StageDefinition(
            SERVICE.name(),
            SignalTopic.FILTERED,
            Plan::detection,
            SignalTopic.ANNOTATED,
            Set.of(StageDefinition.SideOutput.EVENTS));

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Singleton
    StageDefinition stage() {
        return STAGE;
    }
}
