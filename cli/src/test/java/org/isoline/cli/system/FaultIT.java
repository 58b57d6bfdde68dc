package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.isoline.dsp.Chunk;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.simulator.Patient;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whatever is done to the processes, the committed samples and events are an undisturbed pipeline's, bit for bit. */
@Timeout(900)
class FaultIT {
    private static final long SEED = Long.getLong("isoline.seed", 1);

    @TempDir
    Path folder;

    private Trial trial;

    @BeforeEach
    void prepare() {
        trial = new Trial(folder);
    }

    @AfterEach
    void stopEverything() throws Exception {
        trial.close();
    }

    private void startWith(List<String> instances) {
        trial.broker("broker");
        trial.connect("broker");
        trial.serveAndAwait(instances);
    }

    @Test
    void killedServicesAndAKilledBrokerLoseNothing() {
        // Longer than the test waits, so the transactions that the kills leave open must be aborted.
        trial.environment.put("ISOLINE_KAFKA_TRANSACTION_TIMEOUT_MS", "600000");
        startWith(List.of("ingest", "filter", "detection", "averaging"));
        trial.sendOverHttp(6, SEED);
        String loser = Trial.STAGES.get(new Random(SEED).nextInt(3));

        trial.disturb("kill -9 of every service, " + loser + " without its local state", () -> {
            Stream.concat(Stream.of("ingest"), Trial.STAGES.stream()).forEach(trial.processes::kill);
            trial.processes.wipeFolderOf(loser);
            Stream.concat(Stream.of("ingest"), Trial.STAGES.stream()).forEach(trial.processes::startAgain);
        });
        trial.killAndRestart("broker", true);

        trial.assertNothingLostOrDoubled();
    }

    @Test
    void aKilledUpGoesOnFromItsDataFolder() {
        trial.processes.isoline(
                "up",
                Map.of(),
                "up",
                "--data-dir",
                folder.resolve("data"),
                "--kafka-port",
                trial.port("up"),
                "--ingest-port",
                trial.port("ingest"),
                "--monitor-port",
                0);
        trial.connect("up");
        trial.sendOverHttp(6, SEED);

        trial.killAndRestart("up", true);

        trial.assertNothingLostOrDoubled();
    }

    @Test
    void aSecondFilterJoinsFreezesAndLeavesWhileBadRecordsAndAThrowingStageHurtNoNeighbour() throws Exception {
        trial.environment.put("ISOLINE_STANDBY_REPLICAS", "1");
        startWith(List.of());

        trial.processes.java("detection", FaultyDetectionMain.class, trial.environment);
        trial.serveAndAwait(List.of("filter", "averaging"));
        trial.sendToKafka(8, Trial.AVERAGING, SEED);
        try (KafkaProducer<byte[], byte[]> producer = trial.cluster.producer(Map.of());
                RawPublisher publisher = new RawPublisher(trial.cluster)) {
            producer.send(new ProducerRecord<>(
                            "ecg.raw", "bed-0".getBytes(StandardCharsets.UTF_8), new byte[] {1, 2, 3}))
                    .get();
            Recording odd =
                    new Recording("odd", Instant.EPOCH, FaultyDetectionMain.ODD_RATE_HZ, List.of("II", "V5"), "", true);
            publisher
                    .publish(new Envelope(
                            odd,
                            new Chunk(
                                    0,
                                    new Patient(1)
                                            .rateHz(odd.rateHz())
                                            .simulate()
                                            .next(6660)),
                            false,
                            true))
                    .join();
        }

        joinFreezeAndLeave("filter");

        trial.assertNothingLostOrDoubled();
        assertThat(trial.outputs.failures)
                .containsOnlyKeys("odd")
                .containsValue("the detection stage failed: a planted bug");
        assertThat(trial.outputs.rejected)
                .extracting(RejectedRecord::getReason)
                .contains(RejectionReason.STAGE_FAILED)
                .containsOnlyOnce(RejectionReason.UNDECODABLE);
    }

    @Test
    @Tag("long")
    void twoHundredBedsOutliveEachKill() {
        startWith(Trial.STAGES);
        trial.sendToKafka(200, "profile=monitor", SEED);

        for (String stage : Trial.STAGES) {
            trial.killAndRestart(stage, true);
            trial.killAndRestart(stage, false);
        }
        trial.killAndRestart("broker", true);

        trial.assertNothingLostOrDoubled();
    }

    @Test
    @Tag("long")
    void aSecondInstanceOfEachStageJoinsFreezesAndLeaves() {
        trial.environment.put("ISOLINE_STANDBY_REPLICAS", "1");
        startWith(Trial.STAGES);
        trial.sendToKafka(40, Trial.AVERAGING, SEED);

        Trial.STAGES.forEach(this::joinFreezeAndLeave);

        trial.assertNothingLostOrDoubled();
    }

    @Test
    @Tag("long")
    void aClusterOfThreeOutlivesEachOfItsBrokers() {
        List<String> brokers = List.of("broker1", "broker2", "broker3");
        String voters = IntStream.rangeClosed(1, 3)
                .mapToObj(node -> node + "@127.0.0.1:" + trial.port("controller" + node))
                .collect(Collectors.joining(","));
        for (int node = 1; node <= 3; node++) {
            trial.broker(
                    "broker" + node,
                    "node.id=" + node,
                    "cluster.id=aXNvbGluZS1vZi10aHJlZQ",
                    "controller.quorum.voters=" + voters,
                    "listeners=PLAINTEXT://127.0.0.1:" + trial.port("broker" + node) + ",CONTROLLER://127.0.0.1:"
                            + trial.port("controller" + node),
                    "offsets.topic.replication.factor=3",
                    "transaction.state.log.replication.factor=3",
                    "transaction.state.log.min.isr=2",
                    "min.insync.replicas=2");
        }
        trial.environment.put("ISOLINE_TOPICS_REPLICATION", "3");
        trial.connect(brokers.toArray(String[]::new));
        trial.serveAndAwait(Trial.STAGES);
        trial.sendToKafka(20, Trial.AVERAGING, SEED);

        for (String broker : brokers) {
            trial.disturb("kill -9 of " + broker + " of three", () -> trial.processes.kill(broker));
            trial.disturb("its return", () -> {
                trial.processes.startAgain(broker);
                trial.processes.awaitThat(broker, () -> trial.startsOf(broker) == 2);
            });
        }

        trial.assertNothingLostOrDoubled();
    }

    private void joinFreezeAndLeave(String stage) {
        String second = stage + "-2";
        Callable<Boolean> hasBeds = () -> trial.metric(second, "isoline_recordings") > 0;
        trial.disturb("a second " + stage + " was started", () -> {
            trial.serve(second);
            trial.processes.awaitThat(second + " has beds", hasBeds);
        });
        trial.disturb("it froze", () -> trial.processes.signal(second, "STOP"));
        trial.disturb("it woke, fenced", () -> {
            trial.processes.signal(second, "CONT");
            trial.processes.awaitReady(trial.port(second));
        });
        trial.disturb("the first left", () -> trial.processes.stop(stage));
    }
}
