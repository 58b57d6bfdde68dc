package org.isoline.streaming.host;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The records of one partition that Kafka Streams has polled and not yet processed, so that a stage can read ahead in a
 * stream. Kafka Streams still hands each of them to the processor, and commits only those that it has handed over.
 *
 * <p>Forgetting a record here is harmless: it is then processed by itself, or dropped as a repeat. The methods are
 * synchronized because two threads can have the partition for a moment while it moves.
 */
final class PolledRecords {
    private final Deque<Polled> chunks = new ArrayDeque<>();
    private final Deque<ConsumerRecord<byte[], byte[]>> actions = new ArrayDeque<>();

    /** A record of the stage's input topic. */
    final class Polled {
        final ConsumerRecord<byte[], byte[]> record;
        /** Its samples have been processed with those of an earlier record. */
        boolean joined;

        private @Nullable Polled next;

        private Polled(ConsumerRecord<byte[], byte[]> record) {
            this.record = record;
        }

        /** The next record with this key, unless an operator's action came before it and must be applied first. */
        Optional<Polled> next() {
            return Optional.ofNullable(next).filter(polled -> polled.record.timestamp() < firstActionMs());
        }
    }

    /** Takes the input of one poll. Only records of one poll are linked, since a seek may lie between two polls. */
    synchronized void addChunks(List<ConsumerRecord<byte[], byte[]>> records) {
        if (!records.isEmpty()
                && !chunks.isEmpty()
                && records.get(0).offset() <= chunks.getLast().record.offset()) {
            chunks.clear();
        }
        Map<ByteBuffer, Polled> latest = new HashMap<>();
        for (ConsumerRecord<byte[], byte[]> record : records) {
            Polled polled = new Polled(record);
            chunks.add(polled);
            Polled before = record.key() == null ? null : latest.put(ByteBuffer.wrap(record.key()), polled);
            if (before != null) {
                before.next = polled;
            }
        }
    }

    synchronized void addActions(List<ConsumerRecord<byte[], byte[]>> records) {
        actions.addAll(records);
    }

    /** Removes the record that is being processed. The same offset with another array is of another poll. */
    synchronized Optional<Polled> takeChunk(long offset, byte @Nullable [] value) {
        while (!chunks.isEmpty() && chunks.getFirst().record.offset() <= offset) {
            Polled polled = chunks.removeFirst();
            if (polled.record.offset() == offset && polled.record.value() == value) {
                return Optional.of(polled);
            }
        }
        return Optional.empty();
    }

    synchronized void takeAction(long offset) {
        while (!actions.isEmpty() && actions.getFirst().offset() <= offset) {
            actions.removeFirst();
        }
    }

    synchronized boolean isEmpty() {
        return chunks.isEmpty();
    }

    synchronized void clear() {
        chunks.clear();
        actions.clear();
    }

    private synchronized long firstActionMs() {
        return actions.isEmpty() ? Long.MAX_VALUE : actions.getFirst().timestamp();
    }
}
