package org.isoline.averaging;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.service.Service;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.SignalTopic;

/** Averages the beats of the annotated signal, and keeps its slow changes. */
@Factory
@Requires(property = Service.NAME, value = "averaging")
public final class AveragingService {
    public static final StageDefinition STAGE = new StageDefinition(
            "averaging",
            SignalTopic.ANNOTATED,
            settings -> Plan::averaging,
            SignalTopic.AVERAGED,
            List.of(EventTopic.TEMPLATES));

    public static final Service SERVICE = new Service(STAGE.name(), 8084, STAGE.topics(), Map.of());

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Singleton
    StageDefinition stage() {
        return STAGE;
    }
}
