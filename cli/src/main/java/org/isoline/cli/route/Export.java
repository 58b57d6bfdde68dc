package org.isoline.cli.route;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Sequencer;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.ResultWriter;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.UndecodableException;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;

/** Reads a stream's latest recording back from the topics. */
public final class Export {
    private final TopicReader reader;
    private final byte[] key;

    private Export(TopicReader reader, String streamId) {
        this.reader = reader;
        this.key = streamId.getBytes(StandardCharsets.UTF_8);
    }

    /** Hands what is committed now to the writer that {@code open} makes, and closes it. */
    public static void latest(
            Cluster cluster,
            String streamId,
            Set<Product> products,
            Function<Recording, ResultWriter> open,
            Consumer<String> warnings) {
        Set<Topic<?>> topics = ResultCollector.topicsFor(products);
        // It says whether the recording is whole, whatever is written.
        topics.add(Topics.FILTERED);
        try (TopicReader reader = TopicReader.fromStart(cluster, Topics.ALL)) {
            Export export = new Export(reader, streamId);
            // The filter service has sorted the stragglers out, so its topic knows best which recording is the latest.
            Recording recording = export.lastOn(SignalTopic.FILTERED, Optional.empty())
                    .map(filtered -> export.lastOn(SignalTopic.RAW, Optional.of(filtered))
                            .orElse(filtered))
                    .or(() -> export.lastOn(SignalTopic.RAW, Optional.empty()))
                    .orElseThrow(() -> new ServiceException("the broker at " + cluster.bootstrap()
                            + " has no recording of '" + streamId + "'; check the id with 'isoline tail ecg.raw'"));
            try (ResultWriter results = open.apply(recording)) {
                ResultCollector collector = new ResultCollector(recording, topics, results);
                boolean needsRaw = products.contains(Product.RAW) || products.contains(Product.REPORT);
                long firstRaw = needsRaw ? export.raw(recording, results) : 0;
                export.read(topics, record -> collector.take(record.topic(), record.value()));
                long firstSample = Math.max(firstRaw, collector.firstSample());
                if (firstSample > 0) {
                    warnings.accept(
                            "the recording starts at sample " + firstSample + "; its head has expired, or never came");
                }
                if (!collector.finished()) {
                    warnings.accept("the recording is unfinished; the files hold what there is so far");
                }
                collector.failure().ifPresent(why -> warnings.accept("the recording was cut short: " + why));
            }
        }
    }

    /** The last recording to begin on a topic; with {@code after}, only one that begins behind that one. */
    private Optional<Recording> lastOn(SignalTopic topic, Optional<Recording> after) {
        Map<Instant, Recording> inOrder = new LinkedHashMap<>();
        envelopes(topic, envelope -> inOrder.putIfAbsent(envelope.recording().startedAt(), envelope.recording()));
        return inOrder.values().stream()
                .dropWhile(recording -> after.isPresent()
                        && !recording.startedAt().equals(after.get().startedAt()))
                .skip(after.isPresent() ? 1 : 0)
                .flatMap(recording -> topic == SignalTopic.RAW ? usable(recording).stream() : Stream.of(recording))
                .reduce((earlier, later) -> later);
    }

    private static Optional<Recording> usable(Recording recording) {
        try {
            return Optional.of(recording.resolved());
        } catch (SpecException rejectedByTheFilterService) {
            return Optional.empty();
        }
    }

    /** Puts the raw chunks in order as the filter service did, and returns where they start. */
    private long raw(Recording recording, ResultWriter results) {
        AtomicLong firstSample = new AtomicLong(-1);
        Sequencer sequencer =
                Sequencer.forDevice(recording.rateHz(), recording.leads().size());
        Sequencer.Sink sink = new Sequencer.Sink() {
            @Override
            public void ordered(Chunk chunk) {
                firstSample.compareAndSet(-1, chunk.firstSample());
                results.raw(chunk);
            }

            @Override
            public void rejected(Arrival arrival, Sequencer.Refusal refusal) {}

            @Override
            public void end() {}
        };
        envelopes(SignalTopic.RAW, envelope -> {
            Recording described = envelope.recording();
            if (!sequencer.ended()
                    && described.startedAt().equals(recording.startedAt())
                    && described.sameLayoutAs(recording)) {
                sequencer.offer(envelope.arrival(-1), sink);
            }
        });
        sequencer.cutOff(true, sink);
        return firstSample.get();
    }

    private void envelopes(SignalTopic topic, Consumer<Envelope> action) {
        read(Set.of(topic.topic()), record -> {
            Envelope envelope;
            try {
                envelope = topic.decode(record.value());
            } catch (UndecodableException | ImpossibleException isOnTheRejectedTopic) {
                return;
            }
            if (Arrays.equals(envelope.recording().key(), key)) {
                action.accept(envelope);
            }
        });
    }

    private void read(Set<? extends Topic<?>> topics, Consumer<ConsumerRecord<byte[], byte[]>> action) {
        reader.readCommitted(topics, record -> {
            if (Arrays.equals(record.key(), key)) {
                action.accept(record);
            }
        });
    }
}
