package org.isoline.monitor;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micronaut.context.annotation.Bean;
import io.micronaut.context.annotation.Context;
import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import io.micronaut.core.async.publisher.Publishers;
import io.micronaut.health.HealthStatus;
import io.micronaut.json.JsonMapper;
import io.micronaut.management.health.indicator.HealthIndicator;
import io.micronaut.management.health.indicator.HealthResult;
import io.micronaut.management.health.indicator.annotation.Readiness;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.Map;
import org.isoline.service.Service;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.TopicUse;

/** Reads the topics, and shows the ward. */
@Factory
@Requires(property = Service.NAME, value = MonitorService.NAME)
public final class MonitorService {
    static final String NAME = "monitor";

    // What is unknown is null in the API, and never left out.
    public static final Service SERVICE = new Service(
            NAME,
            8080,
            TopicUse.NONE.reading(WardFeed.TOPICS),
            Map.of("micronaut.serde.serialization.inclusion", "ALWAYS"));

    public static void main(String[] args) {
        SERVICE.runAsProcess();
    }

    @Singleton
    Ward ward(Cluster cluster, MeterRegistry registry) {
        Ward ward = new Ward(MonitorLimits.from(cluster.settings()), InstantSource.system());
        Gauge.builder("isoline.monitor.beds", ward, Ward::size).register(registry);
        Gauge.builder("isoline.monitor.late.beds", () -> ward.count(bed -> bed.lateSeconds() != null))
                .register(registry);
        Gauge.builder("isoline.monitor.unwatched.beds", () -> ward.count(bed -> bed.unwatched() != null))
                .register(registry);
        return ward;
    }

    @Context
    @Bean(preDestroy = "close")
    TopicFollower follower(Cluster cluster, Ward ward, MeterRegistry registry) {
        return new TopicFollower(cluster, ward.limits().historySeconds(), new WardFeed(ward, registry));
    }

    @Context
    @Bean(preDestroy = "close")
    Broadcast broadcast(Ward ward, TopicFollower follower, JsonMapper json, MeterRegistry registry) {
        Broadcast broadcast = new Broadcast(ward, follower::brokerAnswers, json);
        Gauge.builder("isoline.monitor.viewers", broadcast, Broadcast::viewerCount)
                .register(registry);
        return broadcast;
    }

    @Singleton
    @Readiness
    HealthIndicator ready(TopicFollower follower) {
        return () -> Publishers.just(
                HealthResult.builder("broker", follower.brokerAnswers() ? HealthStatus.UP : HealthStatus.DOWN)
                        .build());
    }
}
