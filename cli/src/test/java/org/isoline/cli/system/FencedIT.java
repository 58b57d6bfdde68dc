package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.dsp.Chunk;
import org.isoline.filter.FilterService;
import org.isoline.schemas.Topics;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.host.StageHost;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An instance that freezes just before a commit, and wakes when the broker has aborted its transaction. */
@Timeout(300)
class FencedIT {
    private final AtomicBoolean frozen = new AtomicBoolean();
    private final CompletableFuture<RuntimeException> refusal = new CompletableFuture<>();

    @Test
    void itRejoinsByItselfAndPutsOutEachSampleOnce(@TempDir Path folder) throws Exception {
        try (EmbeddedBroker broker = new EmbeddedBroker(
                folder, 0, Map.of("transaction.abort.timed.out.transaction.cleanup.interval.ms", "200"))) {
            Cluster cluster = Cluster.connect(InProcess.patient(broker)
                    .with("topics.partitions", 1)
                    .with("instance-id", "one")
                    .with("kafka.transaction.timeout.ms", 4000));
            Recording bed = new Recording("bed", Instant.EPOCH, 360, List.of("II", "V5"), "", true);
            try (Admin admin = Admin.create(cluster.configuration(Map.of()));
                    RawPublisher publisher = new RawPublisher(cluster);
                    StageHost host = new StageHost(
                            FilterService.STAGE, cluster, new SimpleMeterRegistry(), freezingOnce(admin));
                    TopicReader reader = TopicReader.fromStart(cluster, List.of(Topics.FILTERED))) {
                host.running().join();
                publisher
                        .publish(new Envelope(
                                bed, new Chunk(0, new Patient(1).simulate().next(3600)), false, true))
                        .join();

                List<Envelope> filtered = new ArrayList<>();
                await().atMost(Duration.ofMinutes(2)).pollInSameThread().until(() -> {
                    reader.poll(Duration.ofMillis(100))
                            .forEach(record -> filtered.add(SignalTopic.FILTERED.decode(record.value())));
                    return host.death().isDone() || filtered.stream().anyMatch(Envelope::end);
                });

                assertThat(refusal).isDone();
                assertThat(host.death()).isNotDone();
                assertThat(filtered.stream()
                                .mapToInt(envelope -> envelope.chunk().length())
                                .sum())
                        .isEqualTo(3600);
            }
        }
    }

    private DefaultKafkaClientSupplier freezingOnce(Admin admin) {
        return new DefaultKafkaClientSupplier() {
            @Override
            public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
                String id = (String) config.get("transactional.id");
                return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()) {
                    @Override
                    public void commitTransaction() {
                        if (!frozen.getAndSet(true)) {
                            flush();
                            await().atMost(Duration.ofMinutes(1))
                                    .until(() -> admin.describeTransactions(List.of(id))
                                                    .description(id)
                                                    .get()
                                                    .state()
                                            == TransactionState.COMPLETE_ABORT);
                        }
                        try {
                            super.commitTransaction();
                        } catch (RuntimeException e) {

                            refusal.complete(e);
                            throw e;
                        }
                    }
                };
            }
        };
    }
}
