package org.isoline.monitor;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * When a record reached its topic, by the monitor's clock. Its timestamp may be of a clock that is slow, but it cannot
 * have come before its partition was last read to the end.
 */
final class ArrivalClock {
    private final Map<TopicPartition, Long> readToEndAtMs = new HashMap<>();

    long arrivalMs(TopicPartition partition, long timestampMs) {
        return Math.max(timestampMs, readToEndAtMs.getOrDefault(partition, timestampMs));
    }

    /** Only for a fetch that brought records: without any, the broker may just be away. */
    void readToEnd(TopicPartition partition, long nowMs) {
        readToEndAtMs.put(partition, nowMs);
    }
}
