package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.isoline.cli.local.LocalSystem;
import org.isoline.formats.OutsideTool;
import org.isoline.schemas.SchemaVersion;
import org.isoline.schemas.Topics;
import org.isoline.service.RunningService;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What docs/devices.md shows, against the whole system. */
@Timeout(400)
class IngestExamplesIT {
    private static LocalSystem system;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        system = LocalSystem.withServices(
                Settings.from(Map.of()).with("topics.partitions", 2).with("ingest.timeout-seconds", 60),
                Optional.empty(),
                0,
                Map.of());
    }

    @AfterAll
    static void stop() {
        system.close();
    }

    @Test
    void theCurlExampleComesOutOnceHoweverOftenItIsSent() throws Exception {
        OutsideTool.named("curl", "curl");
        Matcher example =
                Pattern.compile("(?s)```sh\n(curl .*?)```").matcher(Files.readString(Path.of("../docs/devices.md")));
        assertThat(example.find()).isTrue();
        String command = example.group(1)
                .replace("curl ", "curl --noproxy '*' ")
                .replace(":8081", ":" + system.services().get("ingest").uri().getPort());

        assertThat(OutsideTool.run(new ProcessBuilder("sh", "-c", command + command)))
                .containsPattern("202.*202");

        IngestRig.soon()
                .until(() -> IngestRig.values(system.cluster(), Topics.FILTERED, "bed-7").stream()
                        .anyMatch(value -> SignalTopic.FILTERED.decode(value).end()));
        Invocation.of("export", "bed-7", "--bootstrap", system.cluster().bootstrap(), "--out", folder, "--write", "raw")
                .succeeds();
        assertThat(folder.resolve("bed-7/raw.csv")).hasContent("sample,II,V5\n0,-145.000,-65.000\n1,-120.000,");
    }

    @Test
    void thePythonConsumerPrintsTheBeatsOfAReplay() throws Exception {
        String python = OutsideTool.python("avro, confluent_kafka", "python3-avro python3-confluent-kafka");
        Path record = SimulatedFiles.record(folder, "ward", new Patient(1), 20);
        Path schema = Files.writeString(
                folder.resolve("events.avsc"),
                Invocation.of("schema", "ecg.events").succeeds().out());
        Invocation.of("run", record, "--direct", "--out", folder, "--write", "beats")
                .succeeds();
        List<String> beats = Files.readAllLines(folder.resolve("ward/beats.csv"));
        int time = List.of(beats.get(0).split(",", -1)).indexOf("r_time_s");
        Invocation.of(
                        "replay",
                        record,
                        "--speed",
                        "max",
                        "--bootstrap",
                        system.cluster().bootstrap())
                .succeeds();

        String printed = OutsideTool.run(new ProcessBuilder(
                python,
                "../examples/print_beats.py",
                schema.toString(),
                "--bootstrap",
                system.cluster().bootstrap(),
                "--stream",
                "ward"));

        assertThat(printed.lines().filter(line -> line.contains(" R at ")))
                .hasSizeGreaterThan(15)
                .isEqualTo(beats.stream()
                        .skip(1)
                        .map(row -> "ward R at " + row.split(",", -1)[time] + " s")
                        .toList());
        assertThat(printed.lines().filter(line -> line.startsWith("ward QT "))).hasSize(beats.size() - 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePythonDevicesBeatsReachThePythonConsumerAfterARecordOfAnEarlierSchema(boolean straightToKafka)
            throws Exception {
        String python = OutsideTool.python("avro, confluent_kafka", "python3-avro python3-confluent-kafka");
        String stream = Stream.iterate(1, i -> i + 1)
                .map(i -> "python-" + straightToKafka + i)
                .filter(IngestExamplesIT::librdkafkaWouldMisplace)
                .findFirst()
                .orElseThrow();
        String service =
                "http://127.0.0.1:" + system.services().get("ingest").uri().getPort();
        String bootstrap = system.cluster().bootstrap();
        try (KafkaProducer<byte[], byte[]> producer = system.cluster().producer(Map.of())) {
            producer.send(new ProducerRecord<>(
                            "ecg.events", stream.getBytes(StandardCharsets.UTF_8), beatOfTheFirstRelease(stream)))
                    .get();
        }

        List<String> device = new ArrayList<>(List.of(
                python, "../examples/device.py", stream, "--service", service, "--seconds", "10", "--speed", "100"));
        device.addAll(straightToKafka ? List.of("--bootstrap", bootstrap) : List.of());
        OutsideTool.run(withoutProxy(new ProcessBuilder(device)));
        String printed = OutsideTool.run(withoutProxy(new ProcessBuilder(
                python,
                "../examples/print_beats.py",
                "--service",
                service,
                "--bootstrap",
                bootstrap,
                "--stream",
                stream)));

        assertThat(printed.lines().filter(line -> line.contains(" R at ")))
                .startsWith(stream + " R at 99.000 s")
                .containsSequence(IntStream.range(1, 9)
                        .mapToObj(second -> stream + " R at " + second + ".500 s")
                        .toList());
        assertThat(IngestRig.values(system.cluster(), Topics.REJECTED, stream)).isEmpty();
    }

    @Test
    void aWrongFingerprintIsAnsweredWithTheRightHeaderWhichNamesTheSchemaEverywhere() {
        RunningService ingest = system.services().get("ingest");
        String header =
                Invocation.of("schema", "ecg.raw", "--header").succeeds().out().strip();
        byte[] value = SignalTopic.RAW.encode(
                Envelope.marker(new Recording("x", Instant.EPOCH, 250, List.of("II"), "", true), 0, Optional.empty()));
        assertThat(HexFormat.of().formatHex(value, 0, 10)).isEqualTo(header);

        value[5]++;
        assertThat(IngestRig.send(IngestRig.request(
                                ingest, "/v1/streams/x/chunks", "application/avro", BodyPublishers.ofByteArray(value)))
                        .join()
                        .body())
                .contains("start it with the bytes " + header);

        List<String> listed =
                Invocation.of("schema", "--list").succeeds().out().lines().toList();
        assertThat(listed).filteredOn(line -> line.startsWith("ecg.events ")).hasSizeGreaterThan(1);
        assertThat(IngestRig.json(IngestRig.get(ingest, "/v1/schemas")))
                .hasSameSizeAs(listed)
                .allSatisfy(entry -> {
                    String fingerprint = entry.path("fingerprint").asText();
                    String served = IngestRig.get(ingest, "/v1/schemas/" + fingerprint);
                    assertThat(SchemaNormalization.parsingFingerprint64(new Schema.Parser().parse(served)))
                            .isEqualTo(Long.parseUnsignedLong(fingerprint, 16));
                    assertThat(Invocation.of("schema", entry.path("header").asText())
                                    .succeeds()
                                    .out())
                            .isEqualToIgnoringWhitespace(served);
                });
        assertThat(IngestRig.get(ingest, "/v1/schemas/0000000000000000")).contains("\"status\":404");
    }

    private static ProcessBuilder withoutProxy(ProcessBuilder process) {
        process.environment().put("no_proxy", "127.0.0.1");
        return process;
    }

    private static boolean librdkafkaWouldMisplace(String stream) {
        byte[] key = stream.getBytes(StandardCharsets.UTF_8);
        CRC32 crc = new CRC32();
        crc.update(key);
        return crc.getValue() % 2 != Utils.toPositive(Utils.murmur2(key)) % 2;
    }

    private static byte[] beatOfTheFirstRelease(String stream) throws IOException {
        Schema first = SchemaVersion.all().stream()
                .filter(version -> version.topic().equals("ecg.events") && version.number() == 1)
                .findFirst()
                .orElseThrow()
                .schema();
        GenericRecord rWave = new GenericRecordBuilder(
                        first.getField("event").schema().getTypes().get(0))
                .set("rSample", 9900L)
                .set("quality", 1.0)
                .set("decidedAtSample", 9950L)
                .build();
        return new BinaryMessageEncoder<GenericRecord>(new GenericData(), first)
                .encode(new GenericRecordBuilder(first)
                        .set("streamId", stream)
                        .set("startedAt", 0L)
                        .set("rateHz", 100.0)
                        .set("event", rWave)
                        .build())
                .array();
    }
}
