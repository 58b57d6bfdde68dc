package org.isoline.cli.monitor;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.isoline.cli.TestPorts;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.monitor.MonitorService;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.service.RunningService;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;

/**
 * A broker and the monitor, with the test in the place of the other services, so that it knows what must be shown. Every
 * bed's signal is a pulse of 1 mV each second, with a beat on it.
 */
final class Rig implements AutoCloseable {
    static final int RATE = 200;
    static final Instant STARTED_AT = Instant.parse("2026-01-01T08:00:00Z");

    private static final int CHUNK = RATE / 4;
    private static final int PULSE = RATE / 25;

    private final Path folder;
    private final int kafkaPort = TestPorts.next();
    private final Cluster cluster;
    private final KafkaProducer<byte[], byte[]> producer;
    private final Map<Recording, Long> playing = new ConcurrentHashMap<>();
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final Api api;
    private EmbeddedBroker broker;
    private RunningService monitor;

    @SuppressWarnings("FutureReturnValueIgnored") // A test that waits for the samples notices if they stop.
    Rig(Path folder) {
        this.folder = folder;
        startBroker();
        cluster = Cluster.connect(
                Settings.from(Map.of()).with("bootstrap", broker.bootstrap()).with("topics.partitions", 2));
        producer = cluster.producer(Map.of());
        monitor = MonitorService.SERVICE.start(cluster, 0);
        api = new Api(monitor.uri());
        clock.scheduleAtFixedRate(
                () -> playing.keySet()
                        .forEach(bed -> playing.computeIfPresent(bed, (same, at) -> send(bed, at, at + CHUNK))),
                0,
                250,
                TimeUnit.MILLISECONDS);
    }

    static Recording bed(String id, String... leads) {
        String pipeline = "profile=none;baseline=lynn;averaging=default";
        return new Recording(id, STARTED_AT, RATE, leads.length == 0 ? List.of("II") : List.of(leads), pipeline, true);
    }

    Api api() {
        return api;
    }

    /** Sends these first seconds at once, and goes on live. */
    void play(Recording bed, int seconds) {
        // The last chunk is short, for a device that sends long ones may be quiet for longer.
        long at = send(bed, 0, (long) seconds * RATE - CHUNK);
        playing.put(bed, send(bed, at, at + CHUNK));
    }

    void silence(Recording bed) {
        playing.remove(bed);
    }

    void skip(Recording bed, int seconds) {
        playing.compute(bed, (same, at) -> at + (long) seconds * RATE);
    }

    /** Sends the three signals with their beats, and returns {@code to}. */
    long send(Recording bed, long from, long to) {
        float[][] microvolts = new float[bed.leads().size()][(int) (to - from)];
        for (long sample = from; sample < to; sample++) {
            for (float[] lead : microvolts) {
                lead[(int) (sample - from)] = sample % RATE < PULSE ? 1000 : 0;
            }
            if (sample % RATE == 0) {
                TEnd.Found t = new TEnd.Found(
                        sample + 50,
                        sample + 72,
                        TEnd.Polarity.POSITIVE,
                        400,
                        OptionalDouble.of(412),
                        OptionalDouble.empty());
                emit(bed, Event.of(new RWave(sample, OptionalDouble.of(1000), 0.95, sample)));
                emit(bed, Event.of(new TEnd(sample, OptionalLong.of(sample - 8), OptionalLong.empty(), t)));
                emit(
                        bed,
                        Event.of(new Vitals(
                                sample,
                                OptionalDouble.of(60),
                                OptionalDouble.of(400),
                                OptionalDouble.of(412),
                                OptionalDouble.of(0.95),
                                Rhythm.SINUS,
                                OptionalDouble.of(0),
                                List.of())));
            }
        }
        Envelope envelope = new Envelope(bed, new Chunk(from, microvolts), false, false);
        for (SignalTopic topic : List.of(SignalTopic.RAW, SignalTopic.FILTERED, SignalTopic.AVERAGED)) {
            put(topic.topic(), bed, topic.encode(envelope));
        }
        return to;
    }

    void template(Recording bed, double qtMs) {
        float[][] microvolts = new float[bed.leads().size()][RATE];
        microvolts[0][50] = 1000;
        Template template = new Template(
                0,
                0,
                17,
                50,
                microvolts,
                OptionalDouble.empty(),
                OptionalDouble.of(-40),
                OptionalDouble.of(qtMs - 40),
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                BeatClass.Q,
                List.of());
        emit(bed, Event.of(template));
    }

    void emit(Recording bed, Event event) {
        put(EventTopic.of(event).topic(), bed, EventTopic.of(event).encode(bed, event));
    }

    void alert(Recording bed, AlertKind kind, boolean raised) {
        AlertChange change = new AlertChange(kind, raised, 0L, null, null);
        put(
                Topics.ALERTS,
                bed,
                Topics.ALERTS.encode(new AlertEvent(
                        bed.streamId(),
                        bed.startedAt(),
                        bed.rateHz(),
                        change,
                        null,
                        null,
                        null,
                        null,
                        List.of(),
                        List.of())));
        producer.flush();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The test waits for what the record causes.
    void put(Topic<?> topic, Recording bed, byte[] value) {
        producer.send(new ProducerRecord<>(topic.name(), bed.key(), value));
    }

    void stopMonitor() {
        monitor.close();
    }

    void startMonitor(int historySeconds) {
        Settings settings = cluster.settings().with("monitor.history-seconds", historySeconds);
        monitor = MonitorService.SERVICE.start(
                Cluster.connect(settings), api.monitor().getPort());
    }

    void stopBroker() {
        broker.close();
    }

    void startBroker() {
        broker = new EmbeddedBroker(folder, kafkaPort);
    }

    @Override
    public void close() {
        clock.shutdownNow();
        producer.close(Duration.ZERO);
        stopMonitor();
        stopBroker();
    }
}
