package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.cli.local.LocalSystem;
import org.isoline.cli.route.RecordingFeed;
import org.isoline.dsp.PipelineSpec;
import org.isoline.formats.Input;
import org.isoline.formats.ReadOptions;
import org.isoline.schemas.Topics;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.Settings;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.host.StageHost;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The stages on a real broker, stopped and started again in mid-stream. */
@Timeout(300)
class RestartIT {
    private static final String PRODUCTS = "raw,filtered,averaged,beats,templates";
    private static final String[] FILES = {"raw.csv", "filtered.csv", "averaged.csv", "beats.csv", "templates.csv"};

    @TempDir
    static Path folder;

    private static EmbeddedBroker broker;
    private static Cluster cluster;
    private List<StageHost> hosts = List.of();

    @BeforeAll
    static void startBroker() {
        broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        cluster = Cluster.connect(
                Settings.from(Map.of()).with("bootstrap", broker.bootstrap()).with("topics.partitions", 2));
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    @AfterEach
    void stopStages() {
        hosts.parallelStream().forEach(StageHost::close);
    }

    private void restartStages() {
        stopStages();
        hosts = LocalSystem.STAGES.stream()
                .map(stage -> new StageHost(stage, cluster, new SimpleMeterRegistry()))
                .toList();
    }

    @Test
    void restartsInMidStreamChangeNothingAndBadRecordsStopNothing() throws IOException {
        Path record = SimulatedFiles.record(
                folder,
                "ward",
                new Patient(1).ectopicEvery(7).wanderUv(200).humUv(30, 50).muscleUv(20),
                90);
        try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of())) {
            assertThat(producer.send(new ProducerRecord<>(
                            "ecg.raw", "ward".getBytes(StandardCharsets.UTF_8), new byte[] {1, 2, 3})))
                    .succeedsWithin(Duration.ofMinutes(1));
        }

        assertSameAfterRestarts(record, "ward", "default", 250, List.of(30, 55));

        assertThat(Invocation.of("tail", "ecg.rejected", "--no-follow", "--bootstrap", broker.bootstrap())
                        .succeeds()
                        .out())
                .hasLineCount(1)
                .contains("\"reason\":\"UNDECODABLE\"", "\"originalValue\":\"AQID\"");
        assertThat(Invocation.of(
                                "tail",
                                "ecg.events",
                                "--no-follow",
                                "--stream",
                                "ward",
                                "--bootstrap",
                                broker.bootstrap())
                        .succeeds()
                        .out())
                .contains("\"type\":\"RWaveEvent\"", "\"type\":\"TEndEvent\"")
                .endsWith("{\"type\":\"RecordingEnd\",\"failure\":null},\"beatClass\":null,\"pWave\":null}\n");
    }

    @Test
    void aFullSlidingWindowOfTwelveLeadsAtAThousandHertzIsSavedAndRestored() throws IOException {
        Path record = SimulatedFiles.record(
                folder, "large", new Patient(2).rateHz(1000).leads(12).muscleUv(20), 105);

        assertSameAfterRestarts(record, "large", "sliding:m=100", 1000, List.of(100));
    }

    private void assertSameAfterRestarts(
            Path record, String id, String averaging, int chunkMs, List<Integer> restartAtSeconds) throws IOException {
        PipelineSpec spec = PipelineSpec.profile("monitor").with("averaging", averaging);
        restartStages();
        try (RawPublisher publisher = new RawPublisher(cluster);
                RecordingFeed feed =
                        new RecordingFeed(id, Input.at(record).get(0).open(ReadOptions.strict()), spec, chunkMs)) {
            for (int seconds : restartAtSeconds) {
                double rateHz = feed.recording().rateHz();
                publishUntil(seconds * rateHz, feed, publisher);
                awaitAveraged(feed.recording(), envelope -> envelope.chunk().endSample() > (seconds - 8) * rateHz);
                restartStages();
            }
            assertThat(Invocation.of(
                                    "export",
                                    id,
                                    "--out",
                                    folder.resolve("early"),
                                    "--write",
                                    "beats",
                                    "--bootstrap",
                                    broker.bootstrap())
                            .succeeds()
                            .err())
                    .contains("unfinished");
            publishUntil(Double.POSITIVE_INFINITY, feed, publisher);
            awaitAveraged(feed.recording(), Envelope::end);
        }

        // The markers of one stage are committed together, but reach a reader one partition at a time.
        await().atMost(Duration.ofMinutes(1))
                .until(() -> Invocation.of(
                                "export",
                                id,
                                "--out",
                                folder.resolve("export"),
                                "--write",
                                PRODUCTS,
                                "--bootstrap",
                                broker.bootstrap())
                        .succeeds()
                        .err()
                        .isEmpty());
        Invocation.of(
                        "run",
                        record,
                        "--out",
                        folder.resolve("direct"),
                        "--write",
                        PRODUCTS,
                        "--profile",
                        "monitor",
                        "--averaging",
                        averaging,
                        "--direct")
                .succeeds();
        SimulatedFiles.assertSameFiles(folder.resolve("export/" + id), folder.resolve("direct/" + id), FILES);
    }

    private static void publishUntil(double sample, RecordingFeed feed, RawPublisher publisher) {
        List<CompletableFuture<Void>> sent = new ArrayList<>();
        while (feed.hasNext() && feed.position() < sample) {
            sent.add(publisher.publish(feed.next()));
        }
        sent.forEach(CompletableFuture::join);
    }

    private static void awaitAveraged(Recording recording, Predicate<Envelope> condition) {
        try (TopicReader reader = TopicReader.fromStart(cluster, List.of(Topics.AVERAGED))) {
            await().pollInSameThread()
                    .pollInterval(Duration.ofMillis(1))
                    .atMost(Duration.ofMinutes(2))
                    .until(() -> StreamSupport.stream(
                                    reader.poll(Duration.ofMillis(100)).spliterator(), false)
                            .map(record -> SignalTopic.AVERAGED.decode(record.value()))
                            .anyMatch(envelope -> envelope.recording().equals(recording) && condition.test(envelope)));
        }
    }
}
