package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.isoline.cli.Invocation;
import org.isoline.cli.TestPorts;
import org.isoline.detection.DetectionService;
import org.isoline.formats.OutsideTool;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.service.RunningService;
import org.isoline.service.Service;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What standard tools read of the results. */
@Timeout(300)
class RelayIT extends OnOneBroker {
    /** It declares what the detection service does, and leaves the writing to the test. */
    private static final Service DETECTION = new Service("relay-only", 0, DetectionService.SERVICE.topics(), Map.of());

    @Test
    void committedResultsAreCopiedOnceAndInOrderThroughARestart() throws Exception {
        String kcat = OutsideTool.named("kcat", "kcat");
        try (InProcess system = new InProcess(broker, "topics.partitions", 2, "relay.json", true);
                KafkaProducer<byte[], byte[]> stage = system.cluster.producer(Map.of("transactional.id", "stage"));
                Admin admin = system.cluster.admin()) {
            Callable<List<String>> copies = () -> OutsideTool.run(new ProcessBuilder(
                            kcat,
                            "-C",
                            "-e",
                            "-q",
                            "-b",
                            system.cluster.bootstrap(),
                            "-t",
                            system.name(Topics.ALERTS) + ".json",
                            "-f",
                            "%k %h %s\\n"))
                    .lines()
                    .toList();
            stage.initTransactions();
            write(system, stage, true, alert(AlertKind.ASYSTOLE, true));
            try (RunningService first = DETECTION.start(system.cluster, 0)) {
                InProcess.soon().until(copies, lines -> !lines.isEmpty());
            }
            write(system, stage, false, alert(AlertKind.TACHYCARDIA, true));
            write(system, stage, true, new byte[] {1, 2, 3});
            write(system, stage, true, alert(AlertKind.ASYSTOLE, false));
            system.closing(DETECTION.start(system.cluster, 0));

            List<String> lines = InProcess.soon().until(copies, all -> all.size() > 1);

            assertThat(lines).hasSize(2).first().asString().matches("bed-7 isoline-origin=[01]:0 \\{.*");
            for (int i = 0; i < 2; i++) {
                JsonNode json = new ObjectMapper().readTree(lines.get(i).split(" ", 3)[2]);
                assertThat(json.path("startedAt").asText()).isEqualTo("2026-01-01T08:00:00Z");
                assertThat(json.findValue("kind").asText()).isEqualTo("ASYSTOLE");
                assertThat(json.findValue("raised").asBoolean()).isEqualTo(i == 0);
            }
            assertThat(admin.listTopics().names().get())
                    .contains(system.name(Topics.EVENTS) + ".json", system.name(Topics.VITALS) + ".json")
                    .doesNotContain(system.name(Topics.ANNOTATED) + ".json", system.name(Topics.REJECTED) + ".json");
        }
    }

    @Test
    void aRegistryThatStartsLateGetsTheSchemaOfTheCopiesInConfluentsWireFormat(@TempDir Path folder) throws Exception {
        String jar = OutsideTool.schemaRegistry();
        int port = TestPorts.next();
        try (InProcess system = new InProcess(
                        broker,
                        "topics.partitions",
                        1,
                        "relay.registry.url",
                        "http://127.0.0.1:" + port + "/apis/registry/v2");
                KafkaProducer<byte[], byte[]> stage = system.cluster.producer(Map.of("transactional.id", "stage"));
                KafkaConsumer<byte[], byte[]> reader = system.cluster.consumer()) {
            stage.initTransactions();
            write(system, stage, true, alert(AlertKind.ASYSTOLE, true));
            system.closing(DETECTION.start(system.cluster, 0));
            Process registry = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-XX:TieredStopAtLevel=1",
                            "-Dquarkus.http.host=127.0.0.1",
                            "-Dquarkus.http.port=" + port,
                            "-jar",
                            jar)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("registry.log").toFile())
                    .start();
            system.closing(() -> registry.destroyForcibly().waitFor());

            reader.assign(List.of(new TopicPartition(system.name(Topics.ALERTS) + ".avro", 0)));
            ByteBuffer value = ByteBuffer.wrap(InProcess.soon()
                    .until(() -> reader.poll(Duration.ofMillis(100)), records -> !records.isEmpty())
                    .iterator()
                    .next()
                    .value());

            assertThat(value.get()).isZero();
            JsonNode byId = new ObjectMapper()
                    .readTree(Web.body(Web.request(port, "/apis/ccompat/v6/schemas/ids/" + value.getInt())));
            GenericRecord alert = new GenericDatumReader<GenericRecord>(
                            new Schema.Parser().parse(byId.path("schema").asText()))
                    .read(
                            null,
                            DecoderFactory.get()
                                    .binaryDecoder(value.array(), value.position(), value.remaining(), null));
            assertThat(alert.toString())
                    .contains("\"streamId\": \"bed-7\"", "\"kind\": \"ASYSTOLE\"", "\"atSample\": 1000");
            assertThat(Web.body(Web.request(port, "/apis/ccompat/v6/subjects")))
                    .contains("\"" + system.name(Topics.ALERTS) + ".avro-value\"");
        }
    }

    @Test
    void theRightsOfTheRelayArePrintedOnRequest() {
        assertThat(Invocation.of("acls").succeeds().out()).doesNotContain(".json");
        assertThat(Invocation.of("acls", "--relay").succeeds().out())
                .contains(
                        "'User:isoline-detection' --operation read --topic ecg.alerts ",
                        "'User:isoline-detection' --operation write --topic ecg.alerts.json ",
                        "'User:isoline-detection' --operation write --topic ecg.alerts.avro ",
                        "'User:isoline-archive' --operation write --topic ecg.late.alerts.json ");
    }

    private static byte[] alert(AlertKind kind, boolean raised) {
        Instant startedAt = Instant.parse("2026-01-01T08:00:00Z");
        return Topics.ALERTS.encode(AlertEvent.newBuilder()
                .setStreamId("bed-7")
                .setStartedAt(startedAt)
                .setRateHz(250)
                .setEvent(AlertChange.newBuilder()
                        .setKind(kind)
                        .setRaised(raised)
                        .setAtSample(1000)
                        .build())
                .build());
    }

    private static void write(InProcess system, KafkaProducer<byte[], byte[]> stage, boolean commit, byte[] value)
            throws Exception {
        stage.beginTransaction();
        stage.send(new ProducerRecord<>(system.name(Topics.ALERTS), "bed-7".getBytes(StandardCharsets.UTF_8), value))
                .get();
        if (commit) {
            stage.commitTransaction();
        } else {
            stage.abortTransaction();
        }
    }
}
