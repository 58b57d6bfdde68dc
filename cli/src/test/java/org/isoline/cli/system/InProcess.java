package org.isoline.cli.system;

import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.avro.specific.SpecificRecordBase;
import org.awaitility.core.ConditionFactory;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.schemas.Topic;
import org.isoline.service.RunningService;
import org.isoline.service.Service;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.host.StageHost;

/** A broker and services inside the test's own process. Settings are given as keys and values in turn. */
final class InProcess implements AutoCloseable {
    private static final AtomicInteger SYSTEMS = new AtomicInteger();

    final Cluster cluster;
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    record Instance(StageHost host, MeterRegistry meters) {
        int beds() {
            return (int) meters.get("isoline.recordings").gauge().value();
        }
    }

    InProcess(Path folder, Object... settings) {
        cluster = Cluster.connect(with(patient(closing(broker(folder))), settings));
    }

    /** On a broker that other tests use too, under a prefix of its own. */
    InProcess(EmbeddedBroker shared, Object... settings) {
        String prefix = "test" + SYSTEMS.incrementAndGet() + ".";
        cluster = Cluster.connect(with(patient(shared).with("topics.prefix", prefix), settings));
    }

    static EmbeddedBroker broker(Path folder) {
        return new EmbeddedBroker(
                folder, 0, Map.of("log.retention.check.interval.ms", "200", "log.initial.task.delay.ms", "0"));
    }

    String name(Topic<?> topic) {
        return cluster.names().of(topic);
    }

    static ConditionFactory soon() {
        return await().atMost(Processes.PATIENCE).pollInSameThread();
    }

    /** A start gives up on its broker after 8 s, which a busy machine can take. */
    static Settings patient(EmbeddedBroker broker) {
        return Settings.from(Map.of())
                .with("bootstrap", broker.bootstrap())
                .with("kafka.default.api.timeout.ms", Processes.PATIENCE.toMillis());
    }

    static Settings with(Settings settings, Object... pairs) {
        Settings all = settings;
        for (int i = 0; i < pairs.length; i += 2) {
            all = all.with(pairs[i].toString(), pairs[i + 1]);
        }
        return all;
    }

    <T extends AutoCloseable> T closing(T part) {
        open.push(part);
        return part;
    }

    Instance stage(StageDefinition stage, Object... settings) {
        MeterRegistry meters = new SimpleMeterRegistry();
        Cluster its = Cluster.connect(with(cluster.settings(), settings), stage.topics());
        return new Instance(closing(new StageHost(stage, its, meters)), meters);
    }

    RunningService serve(Service service, Object... settings) {
        return closing(service.start(Cluster.connect(with(cluster.settings(), settings), service.topics()), 0));
    }

    <T extends SpecificRecordBase> List<T> records(Topic<T> topic) {
        return records(cluster, topic);
    }

    static <T extends SpecificRecordBase> List<T> records(Cluster cluster, Topic<T> topic) {
        try (TopicReader reader = TopicReader.fromStart(cluster, List.of(topic))) {
            return reader.committed(List.of(topic))
                    .map(record -> topic.decode(record.value()))
                    .toList();
        }
    }

    @Override
    public void close() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }
}
