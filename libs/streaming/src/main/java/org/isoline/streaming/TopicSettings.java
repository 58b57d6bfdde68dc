package org.isoline.streaming;

import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;

/** What a new topic is created with. Each entry can be changed or left out, for managed clusters allow only some. */
public final class TopicSettings {
    /** The value that leaves an entry to the broker. */
    private static final String UNSET = "unset";
    /** Over an hour of 400 beds, which is what the sizing puts on one partition. */
    private static final long RETENTION_BYTES = 6L << 30;

    private TopicSettings() {}

    /** Our defaults, under the settings {@code topics.config.*}. */
    public static Map<String, String> of(Settings settings) {
        long hours = settings.whole("topics.retention-hours", 72, 1, 1_000_000);
        return changed(
                Map.of(
                        "retention.ms",
                        Duration.ofHours(hours).toMillis(),
                        "retention.bytes",
                        settings.whole("topics.retention-bytes", RETENTION_BYTES, -1, Long.MAX_VALUE),
                        "segment.bytes",
                        128 << 20,
                        // Retention must count from arrival, whatever clock a producer has.
                        "message.timestamp.type",
                        "LogAppendTime"),
                settings.under("topics.config"));
    }

    /** Our defaults, under the settings {@code changelog.config.*}. Kafka Streams adds compaction. */
    public static Map<String, String> ofChangelog(Settings settings) {
        // Only closed segments are compacted, and a restore reads all that is not. Confluent Cloud allows no less.
        return changed(
                Map.of(
                        "segment.bytes",
                        50 << 20,
                        "segment.ms",
                        Duration.ofHours(4).toMillis()),
                settings.under("changelog.config"));
    }

    private static Map<String, String> changed(Map<String, Object> defaults, Map<String, String> changes) {
        Map<String, String> all = new TreeMap<>();
        defaults.forEach((key, value) -> all.put(key, value.toString()));
        all.putAll(changes);
        all.values().removeIf(value -> value.equals(UNSET) || value.isBlank());
        return all;
    }
}
