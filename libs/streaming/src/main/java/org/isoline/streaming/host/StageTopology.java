package org.isoline.streaming.host;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.UsePartitionTimeOnInvalidTimestamp;
import org.apache.kafka.streams.state.Stores;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.streaming.Settings;

/** The topology of every stage service: one source, one processor with its store, and a sink for each output. */
public final class StageTopology {
    /** Part of the changelog topic's name, so it must never change. */
    public static final String STORE = "recordings";

    private StageTopology() {}

    public static Topology of(StageDefinition definition, Settings settings, MeterRegistry registry) {
        StageContext stageContext = StageContext.of(definition, settings, registry);
        Topology topology = new Topology()
                // Plain bytes, so that an undecodable record reaches the processor and can be rejected whole.
                .addSource(
                        new UsePartitionTimeOnInvalidTimestamp(),
                        "input",
                        definition.input().topic().name())
                .addProcessor("stage", () -> new StageProcessor(stageContext), "input")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.inMemoryKeyValueStore(STORE), Serdes.String(), Serdes.ByteArray())
                                // Only closed segments are compacted, and a restore reads all that is not.
                                .withLoggingEnabled(
                                        Map.of("segment.bytes", Integer.toString(16 << 20), "segment.ms", "3600000")),
                        "stage");
        List<Topic<?>> outputs = new ArrayList<>(List.of(definition.output().topic(), Topics.REJECTED));
        definition.eventTopics().forEach(events -> outputs.add(events.topic()));
        outputs.forEach(topic -> topology.addSink(
                topic.name(), topic.name(), new ByteArraySerializer(), new ByteArraySerializer(), "stage"));
        return topology;
    }
}
