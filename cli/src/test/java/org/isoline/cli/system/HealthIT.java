package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.isoline.cli.SimulatedFiles;
import org.isoline.cli.TestPorts;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.detection.DetectionService;
import org.isoline.service.RunningService;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What the outside sees when the services do not work. */
@Timeout(300)
class HealthIT {
    @TempDir
    Path folder;

    @Test
    void aServiceThatStartsBeforeItsBrokerIsAliveButNotReadyAndThenWorks() {
        int kafka = TestPorts.next();
        int port = TestPorts.next();
        try (Processes processes = new Processes(folder)) {
            processes.isoline(
                    "ingest",
                    Map.of("ISOLINE_BOOTSTRAP", "127.0.0.1:" + kafka, "ISOLINE_TOPICS_PARTITIONS", "1"),
                    "serve",
                    "ingest",
                    "--port",
                    port);
            processes.awaitThat("liveness", () -> Web.status(Web.request(port, "/health/liveness")) == 200);

            assertThat(Stream.of("/health/readiness", "/health", "/prometheus")
                            .map(path -> Web.status(Web.request(port, path))))
                    .containsOnly(503);
            assertThat(Web.status(Web.observation(port, "early", Instant.EPOCH)))
                    .isEqualTo(503);
            assertThat(processes.log("ingest")).containsOnlyOnce("waits: no Kafka broker answers");

            try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), kafka)) {
                processes.awaitReady(port);
                processes.awaitThat(
                        "a receipt", () -> Web.status(Web.observation(port, "early", Instant.EPOCH)) == 202);

                Settings tooManyCopies = InProcess.patient(broker).with("topics.replication", 3);
                assertThatThrownBy(() -> Cluster.connect(tooManyCopies))
                        .isInstanceOfSatisfying(
                                ServiceException.class,
                                error -> assertThat(error.isTransient()).isTrue());
            }
        }
    }

    @Test
    void aRunWithoutServicesStallsAndADeadStreamThreadFailsReadinessAndLiveness() throws Exception {
        try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
                Processes processes = new Processes(folder)) {
            Cluster cluster = Cluster.connect(
                    Settings.from(Map.of("ISOLINE_BOOTSTRAP", broker.bootstrap(), "ISOLINE_TOPICS_PARTITIONS", "1")));
            processes.isoline(
                    "run",
                    Map.of("ISOLINE_STALL_SECONDS", "1"),
                    "run",
                    SimulatedFiles.record(folder, "r", new Patient(1), 5),
                    "--out",
                    "out",
                    "--bootstrap",
                    broker.bootstrap());
            try (RunningService detection = DetectionService.SERVICE.start(cluster, 0);
                    Admin admin = Admin.create(cluster.configuration(Map.of()))) {
                int port = detection.uri().getPort();
                await().atMost(Processes.PATIENCE)
                        .until(() -> Web.status(Web.request(port, "/health/readiness")) == 200);
                assertThat(Web.status(Web.request(port, "/health/liveness"))).isEqualTo(200);
                assertThat(processes.exitStatus("run")).isOne();
                assertThat(processes.log("run")).hasLineCount(1).contains("no results for 1 s");

                admin.deleteTopics(List.of("ecg.filtered")).all().get();

                assertThat(detection.death()).succeedsWithin(Processes.PATIENCE);
                assertThat(Web.status(Web.request(port, "/health/liveness"))).isEqualTo(503);
                await().atMost(Processes.PATIENCE)
                        .until(() -> Web.status(Web.request(port, "/health/readiness")) == 503);
            }
        }
    }
}
