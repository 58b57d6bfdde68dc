package org.isoline.streaming.host;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** What the consumers know of a stage's input topic, and Kafka Streams does not tell its processors. */
final class InputWatch {
    private final Map<Integer, Position> positions = new ConcurrentHashMap<>();
    private final Map<Integer, Loss> losses = new ConcurrentHashMap<>();
    private final Map<Integer, PolledRecords> polled = new ConcurrentHashMap<>();
    private volatile int partitionCount;

    /**
     * How far a partition has been fetched.
     *
     * @param polledUntil the offset after the last record that was handed to Kafka Streams
     * @param lag how many offsets wait on the broker
     */
    record Position(long polledUntil, long lag) {
        /** Until the broker has answered, something may be waiting. */
        static final Position UNKNOWN = new Position(0, 1);
    }

    /** The stage was to read on at {@code wanted}, if it had an offset, and the partition now starts at {@code oldest}. */
    record Loss(Optional<Long> wanted, long oldest) {
        String description() {
            return wanted.map(offset -> offset < oldest
                            ? "offsets " + offset + " to " + (oldest - 1) + " were deleted before they were read"
                            : "it ends before offset " + offset + ", which had been reached, and is read anew")
                    .orElse("offsets 0 to " + (oldest - 1) + " are deleted, and none is known to have been read");
        }

        long offsets() {
            return Math.max(0, oldest - wanted.orElse(0L));
        }
    }

    Position position(int partition) {
        return positions.getOrDefault(partition, Position.UNKNOWN);
    }

    void moved(int partition, Position position) {
        positions.put(partition, position);
    }

    PolledRecords polled(int partition) {
        return polled.computeIfAbsent(partition, unused -> new PolledRecords());
    }

    void lost(int partition, Loss loss) {
        losses.put(partition, loss);
    }

    /** Gives each loss once. */
    Optional<Loss> takeLoss(int partition) {
        return Optional.ofNullable(losses.remove(partition));
    }

    /** 0 while it is unknown. */
    int partitionCount() {
        return partitionCount;
    }

    void partitionCount(int count) {
        partitionCount = count;
    }
}
