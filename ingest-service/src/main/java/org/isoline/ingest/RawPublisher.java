package org.isoline.ingest;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.isoline.schemas.Topics;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;

/** Writes chunks to {@code ecg.raw}, in the order in which they are given. */
public final class RawPublisher implements AutoCloseable {
    private final Cluster cluster;
    private final KafkaProducer<byte[], byte[]> producer;

    public RawPublisher(Cluster cluster) {
        this.cluster = cluster;
        this.producer = cluster.producer(Map.of());
    }

    /** Completes once Kafka has all of the chunk, or fails with a {@link ServiceException}. */
    public CompletableFuture<Void> publish(Envelope envelope) {
        return CompletableFuture.allOf(envelope.split().stream().map(this::send).toArray(CompletableFuture<?>[]::new));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
    private CompletableFuture<Void> send(Envelope part) {
        CompletableFuture<Void> stored = new CompletableFuture<>();
        try {
            producer.send(
                    new ProducerRecord<>(Topics.RAW.name(), part.recording().key(), SignalTopic.RAW.encode(part)),
                    (metadata, error) -> {
                        if (error == null) {
                            stored.complete(null);
                        } else {
                            stored.completeExceptionally(cluster.failure(error));
                        }
                    });
        } catch (KafkaException e) {
            stored.completeExceptionally(cluster.failure(e));
        }
        return stored;
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(5));
    }
}
