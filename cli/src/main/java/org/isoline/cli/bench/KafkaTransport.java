package org.isoline.cli.bench;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.RawPublisher;
import org.jspecify.annotations.Nullable;

/** Writes the beds' chunks straight to {@code ecg.raw}. */
final class KafkaTransport implements Transport {
    private final Beds beds;
    private final RawPublisher publisher;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    KafkaTransport(Cluster cluster, Beds beds) {
        this.beds = beds;
        this.publisher = new RawPublisher(cluster, Map.of("client.id", ProcessorTime.LOAD));
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The failure is kept.
    public void send(int bed, long index, boolean end) {
        publisher
                .publish(beds.chunk(bed, index, end))
                .whenComplete((stored, error) -> failure.compareAndSet(null, error));
    }

    @Override
    public Optional<Throwable> failure() {
        return Optional.ofNullable(failure.get());
    }

    @Override
    public void close() {
        publisher.close();
    }
}
