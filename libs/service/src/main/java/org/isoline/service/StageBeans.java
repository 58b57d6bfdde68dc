package org.isoline.service;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import io.micronaut.context.annotation.Bean;
import io.micronaut.context.annotation.Context;
import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import io.micronaut.core.async.publisher.Publishers;
import io.micronaut.health.HealthStatus;
import io.micronaut.management.health.indicator.HealthIndicator;
import io.micronaut.management.health.indicator.HealthResult;
import io.micronaut.management.health.indicator.annotation.Liveness;
import io.micronaut.management.health.indicator.annotation.Readiness;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.host.StageHost;

/** The host, the health and the metrics of a service that defines a stage. */
@Factory
@Requires(beans = StageDefinition.class)
final class StageBeans {
    @Context
    @Bean(preDestroy = "close")
    StageHost host(StageDefinition definition, Cluster cluster, MeterRegistry registry) {
        return new StageHost(definition, cluster, registry);
    }

    @Context
    @Bean(preDestroy = "close", typed = KafkaStreamsMetrics.class)
    KafkaStreamsMetrics kafkaMetrics(StageHost host, MeterRegistry registry) {
        KafkaStreamsMetrics metrics = host.kafkaMetrics();
        metrics.bindTo(registry);
        return metrics;
    }

    @Singleton
    @Readiness
    HealthIndicator ready(StageHost host) {
        return indicator("stage", host, host::isReady);
    }

    @Singleton
    @Liveness
    HealthIndicator alive(StageHost host) {
        return indicator("streamThreads", host, () -> !host.death().isDone());
    }

    private static HealthIndicator indicator(String name, StageHost host, BooleanSupplier up) {
        return () -> Publishers.just(HealthResult.builder(name, up.getAsBoolean() ? HealthStatus.UP : HealthStatus.DOWN)
                .details(Map.of("state", host.state()))
                .build());
    }
}
