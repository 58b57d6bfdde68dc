package org.isoline.streaming.host;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A stream thread's consumer, which keeps an {@link InputWatch} up to date. */
final class WatchedConsumer extends KafkaConsumer<byte[], byte[]> {
    private final String topic;
    private final InputWatch watch;

    WatchedConsumer(Map<String, Object> configuration, String topic, InputWatch watch) {
        super(configuration, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.topic = topic;
        this.watch = watch;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        try {
            ConsumerRecords<byte[], byte[]> records = super.poll(timeout);
            assignment().stream()
                    .filter(this::isInput)
                    .forEach(partition -> notePosition(partition, records.records(partition)));
            records.partitions().forEach(partition -> noteRecords(partition, records.records(partition)));
            return records;
        } catch (InvalidOffsetException e) {
            noteLosses(e);
            // Kafka Streams now moves to the oldest record.
            throw e;
        }
    }

    private void noteRecords(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
        if (isInput(partition)) {
            watch.polled(partition.partition()).addChunks(records);
        } else {
            watch.polled(partition.partition()).addActions(records);
        }
    }

    private void notePosition(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
        if (!records.isEmpty()) {
            // From the metadata that the fetch has just used.
            watch.partitionCount(partitionsFor(topic).size());
        }
        long polledUntil = records.isEmpty()
                ? watch.position(partition.partition()).polledUntil()
                : records.get(records.size() - 1).offset() + 1;
        long lag = currentLag(partition).orElse(InputWatch.Position.UNKNOWN.lag());
        watch.moved(partition.partition(), new InputWatch.Position(polledUntil, Math.max(0, lag)));
    }

    private void noteLosses(InvalidOffsetException error) {
        Map<TopicPartition, Long> wanted = error instanceof OffsetOutOfRangeException outOfRange
                ? outOfRange.offsetOutOfRangePartitions()
                : Map.of();
        beginningOffsets(error.partitions().stream().filter(this::isInput).toList())
                .forEach((partition, oldest) -> {
                    if (wanted.containsKey(partition) || oldest > 0) {
                        watch.lost(
                                partition.partition(),
                                new InputWatch.Loss(Optional.ofNullable(wanted.get(partition)), oldest));
                    }
                });
    }

    private boolean isInput(TopicPartition partition) {
        return partition.topic().equals(topic);
    }
}
