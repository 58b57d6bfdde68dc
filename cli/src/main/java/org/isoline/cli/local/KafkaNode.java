package org.isoline.cli.local;

import java.util.OptionalLong;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.message.RequestHeaderData;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.controller.ControllerRequestContext;
import org.apache.kafka.image.MetadataImage;
import org.apache.kafka.metadata.properties.MetaPropertiesEnsemble;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.slf4j.LoggerFactory;

/**
 * Kafka's controller and broker, run so that a lone broker never loses the lead of its partitions while it is up.
 *
 * <p>Kafka 4.3 and 4.4 take a partition without a leader for a deleted one, and finish a commit without marking it there
 * (KAFKA-20734). Its readers then wait for ever. A lone broker gets into that state when its session runs out: after a
 * long pause, or after a restart, when it first takes up its predecessor's partitions. So its session never runs out, and
 * the predecessor is struck off between the controller's start and the broker's, which {@link KafkaRaftServer} has no
 * hook for.
 */
final class KafkaNode implements AutoCloseable {
    private static final int TIMEOUT_SECONDS = 120;
    private static final int SESSION_AMONG_OTHERS_MS = 4000;
    private static final int LONGEST_STALL_MS = 10_000;

    private final ControllerServer controller;
    private final BrokerServer broker;

    /** Starts on a formatted folder, and returns when the broker serves. */
    KafkaNode(Properties properties) throws ExecutionException, InterruptedException, TimeoutException {
        boolean alone = properties.getProperty("controller.quorum.voters").split(",", -1).length == 1;
        properties.putIfAbsent(
                "broker.session.timeout.ms", Integer.toString(alone ? Integer.MAX_VALUE : SESSION_AMONG_OTHERS_MS));
        // A heartbeat that waits for half its interval is an error, and a busy machine can hold one up for seconds.
        properties.putIfAbsent(
                "broker.heartbeat.interval.ms",
                Integer.toString(alone ? LONGEST_STALL_MS * 2 : SESSION_AMONG_OTHERS_MS / 8));
        properties.putIfAbsent("controller.performance.always.log.threshold.ms", Integer.toString(LONGEST_STALL_MS));
        KafkaConfig config = KafkaConfig.fromProps(properties, false);
        var stored = KafkaRaftServer.initializeLogDirs(config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
        MetaPropertiesEnsemble identity = stored._1();
        SharedServer shared = new SharedServer(
                config,
                identity,
                Time.SYSTEM,
                Server.initializeMetrics(
                        config, Time.SYSTEM, identity.clusterId().orElseThrow()),
                CompletableFuture.completedFuture(
                        QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
                QuorumConfig.parseBootstrapServers(config.quorumConfig().bootstrapServers()),
                new StandardFaultHandlerFactory(),
                ServerSocketFactory.INSTANCE);
        controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), stored._2());
        broker = new BrokerServer(shared);
        boolean started = false;
        try {
            controller.startup();
            if (alone) {
                strikeOff(config.nodeId());
            }
            broker.startup();
            started = true;
        } finally {
            if (!started) {
                close();
            }
        }
    }

    private void strikeOff(int id) throws ExecutionException, InterruptedException, TimeoutException {
        await(() -> controller.controller().isActive() && !metadata().isEmpty());
        if (metadata().cluster().brokers().containsKey(id)) {
            var asOurselves = new ControllerRequestContext(
                    new RequestHeaderData(), KafkaPrincipal.ANONYMOUS, OptionalLong.empty());
            controller.controller().unregisterBroker(asOurselves, id).get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
            // The broker starts from this same view.
            await(() -> !metadata().cluster().brokers().containsKey(id));
        }
    }

    private MetadataImage metadata() {
        return controller.metadataCache().currentImage();
    }

    private static void await(BooleanSupplier condition) throws InterruptedException, TimeoutException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(TIMEOUT_SECONDS)) {
                throw new TimeoutException("its metadata did not load");
            }
            Thread.sleep(10);
        }
    }

    @Override
    public void close() {
        broker.shutdown();
        controller.shutdown();
        broker.awaitShutdown();
        controller.awaitShutdown();
    }
}
