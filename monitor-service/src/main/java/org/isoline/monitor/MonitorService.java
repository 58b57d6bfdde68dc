package org.isoline.monitor;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import java.util.Map;
import org.isoline.streaming.service.Service;

/** Reads the topics, and shows the ward. */
@Factory
@Requires(property = Service.NAME, value = MonitorService.NAME)
public final class MonitorService {
    static final String NAME = "monitor";

    public static final Service SERVICE = new Service(NAME, 8080, Map.of());

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }
}
