package org.isoline.storage;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.streaming.wire.EventTopic;

/**
 * One kind of record in the archive, kept in numbered files. A record is that of its topic, but for the samples. Each
 * has one more field at its end: when it reached Kafka.
 */
@SuppressWarnings("ImmutableEnumChecker") // A schema does not change.
public enum FileSeries {
    SAMPLES(Topics.RAW, SampleCodec.SCHEMA),
    BEATS(Topics.EVENTS),
    VITALS(Topics.VITALS),
    ALERTS(Topics.ALERTS),
    LIMITS(Topics.LIMITS),
    /** These belong to a stream, and the others to a recording. */
    ACTIONS(Topics.ACTIONS);

    /** The topics that the archive is made from. */
    public static final List<Topic<?>> TOPICS =
            Arrays.stream(values()).<Topic<?>>map(series -> series.topic).toList();

    private static final Map<String, FileSeries> BY_TOPIC =
            Arrays.stream(values()).collect(Collectors.toMap(series -> series.topic.name(), series -> series));
    private static final String ARRIVED_AT = "arrivedAt";

    private final Topic<?> topic;
    private final Optional<EventTopic> eventTopic;
    private final Schema schema;

    FileSeries(Topic<?> topic) {
        this(topic, topic.schema());
    }

    FileSeries(Topic<?> topic, Schema content) {
        this.topic = topic;
        this.eventTopic = EventTopic.named(topic.name());
        List<Schema.Field> fields = contentFields(content);
        fields.add(new Schema.Field(
                ARRIVED_AT,
                LogicalTypes.timestampMillis().addToSchema(Schema.create(Schema.Type.LONG)),
                "When it reached Kafka."));
        this.schema = withFields(content, fields);
    }

    static FileSeries of(String topic) {
        return requireNonNull(BY_TOPIC.get(topic), topic);
    }

    /** The schema of a file's records, without the field that the archive has added. */
    static Schema contentOf(Schema stored) {
        return withFields(stored, contentFields(stored));
    }

    Topic<?> topic() {
        return topic;
    }

    EventTopic eventTopic() {
        return eventTopic.orElseThrow();
    }

    Schema schema() {
        return schema;
    }

    /** What its files' names start with. */
    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether it grows with every second of signal. */
    public boolean isDense() {
        return this == SAMPLES || this == BEATS || this == VITALS;
    }

    private static List<Schema.Field> contentFields(Schema schema) {
        return schema.getFields().stream()
                .filter(field -> !field.name().equals(ARRIVED_AT))
                .map(field -> new Schema.Field(field, field.schema()))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static Schema withFields(Schema record, List<Schema.Field> fields) {
        return Schema.createRecord(record.getName(), record.getDoc(), record.getNamespace(), false, fields);
    }
}
