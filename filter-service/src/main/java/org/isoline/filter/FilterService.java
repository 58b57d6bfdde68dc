package org.isoline.filter;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.service.Service;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.wire.SignalTopic;

/** Puts the raw chunks in order, and removes baseline wander, mains hum and muscle noise. */
@Factory
@Requires(property = Service.NAME, value = "filter")
public final class FilterService {
    public static final StageDefinition STAGE = new StageDefinition(
            "filter", SignalTopic.RAW, settings -> Plan::filtering, SignalTopic.FILTERED, List.of());

    public static final Service SERVICE = new Service(STAGE.name(), 8082, STAGE.topics(), Map.of());

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Singleton
    StageDefinition stage() {
        return STAGE;
    }
}
