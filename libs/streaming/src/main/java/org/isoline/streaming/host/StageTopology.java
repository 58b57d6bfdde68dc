package org.isoline.streaming.host;

import io.micrometer.core.instrument.MeterRegistry;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.UsePartitionTimeOnInvalidTimestamp;
import org.apache.kafka.streams.state.Stores;
import org.isoline.streaming.Settings;
import org.isoline.streaming.TopicSettings;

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
                                .withLoggingEnabled(TopicSettings.ofChangelog(settings)),
                        "stage");
        definition
                .topics()
                .writes()
                .forEach(topic -> topology.addSink(
                        topic.name(), topic.name(), new ByteArraySerializer(), new ByteArraySerializer(), "stage"));
        return topology;
    }
}
