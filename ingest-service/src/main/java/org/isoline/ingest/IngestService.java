package org.isoline.ingest;

import io.micronaut.context.annotation.Bean;
import io.micronaut.context.annotation.Context;
import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import java.util.Map;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.service.Service;

/** Takes what devices send, and puts it on {@code ecg.raw}. */
@Factory
@Requires(property = Service.NAME, value = IngestService.NAME)
public final class IngestService {
    static final String NAME = "ingest";

    public static final Service SERVICE = new Service(NAME, 8081, Map.of());

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Context
    @Bean(preDestroy = "close")
    RawPublisher publisher(Cluster cluster) {
        return new RawPublisher(cluster);
    }
}
