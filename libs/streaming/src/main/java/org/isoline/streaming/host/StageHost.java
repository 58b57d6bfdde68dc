package org.isoline.streaming.host;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one stage under Kafka Streams, exactly once. */
public final class StageHost implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StageHost.class);

    private final KafkaStreams streams;
    private final CompletableFuture<Void> running = new CompletableFuture<>();
    private final CompletableFuture<ServiceException> death = new CompletableFuture<>();

    /** Starts the stage, and returns without waiting for its partitions. */
    public StageHost(StageDefinition definition, Cluster cluster, MeterRegistry registry) {
        this(definition, cluster, registry, new DefaultKafkaClientSupplier());
    }

    /** The same with other clients than Kafka's own. */
    public StageHost(StageDefinition definition, Cluster cluster, MeterRegistry registry, KafkaClientSupplier clients) {
        try {
            streams = new KafkaStreams(
                    StageTopology.of(definition, cluster.settings(), registry),
                    new StreamsConfig(configuration(definition, cluster)),
                    clients);
        } catch (KafkaException e) {
            throw new ServiceException("the " + definition.name() + " service cannot start: "
                    + cluster.settings().withoutSecrets(ServiceException.rootMessage(e)));
        }
        streams.setStateListener((now, before) -> {
            if (now == KafkaStreams.State.RUNNING) {
                running.complete(null);
            }
        });
        ThreadRecovery recovery = new ThreadRecovery();
        // A stage's own faults never get here: these are Kafka's.
        streams.setUncaughtExceptionHandler(error -> {
            if (running.isDone() && recovery.replaces(error, Instant.now())) {
                LOG.warn(
                        "The {} service rejoins its group, after: {}",
                        definition.name(),
                        cluster.settings().withoutSecrets(ServiceException.rootMessage(error)));
                return StreamThreadExceptionResponse.REPLACE_THREAD;
            }
            ServiceException failure = new ServiceException("the " + definition.name() + " service has stopped", error);
            running.completeExceptionally(failure);
            death.complete(failure);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
        streams.setGlobalStateRestoreListener(new ChangelogTimer(registry));
        streams.start();
    }

    private static Map<String, Object> configuration(StageDefinition definition, Cluster cluster) {
        Settings settings = cluster.settings();
        Map<String, Object> defaults = new HashMap<>(Cluster.BATCHING);

        defaults.put("num.stream.threads", (int) settings.whole("threads", 1, 1, 256));
        defaults.put("num.standby.replicas", (int) settings.whole("standby-replicas", 0, 0, 8));
        defaults.put("commit.interval.ms", settings.whole("commit-interval-ms", 100, 1, 5000));
        defaults.put("replication.factor", (int) cluster.replication());
        // No reader sees a record before the commit, which sends all that lingers; sending sooner would only cost
        // requests.
        defaults.put("linger.ms", 1000);
        defaults.put("poll.ms", 10);
        // The partitions of an instance that has died move on after this long.
        defaults.put("session.timeout.ms", 6000);
        defaults.put("heartbeat.interval.ms", 500);
        // Work is bounded by the bytes of a fetch; this many large chunks still fit one transaction's time.
        defaults.put("max.poll.records", 500);
        defaults.put("main.consumer.fetch.max.bytes", 4 << 20);
        defaults.put("restore.consumer.fetch.max.wait.ms", 50);
        settings.text("instance-id").ifPresent(id -> defaults.put("group.instance.id", id));
        Map<String, Object> configuration = cluster.configuration(defaults);
        configuration.put("application.id", "isoline-" + definition.name());
        configuration.put("processing.guarantee", StreamsConfig.EXACTLY_ONCE_V2);
        configuration.put("default.key.serde", Serdes.ByteArraySerde.class);
        configuration.put("default.value.serde", Serdes.ByteArraySerde.class);
        return configuration;
    }

    /** As Kafka Streams names it. */
    public String state() {
        return streams.state().name();
    }

    /** False while partitions move or are restored. */
    public boolean isRunning() {
        return streams.state() == KafkaStreams.State.RUNNING;
    }

    /** Completes once the stage has its partitions for the first time. */
    public CompletableFuture<Void> running() {
        return running;
    }

    /** Completes, with the reason, if a stream thread dies and is not replaced. */
    public CompletableFuture<ServiceException> death() {
        return death;
    }

    /** Kafka's own meters, such as the lag. The caller binds and closes them. */
    public KafkaStreamsMetrics kafkaMetrics() {
        return new KafkaStreamsMetrics(streams);
    }

    @Override
    public void close() {
        streams.close(CloseOptions.timeout(Duration.ofSeconds(20))
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
}
