package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.isoline.cli.local.LocalSystem;
import org.isoline.formats.OutsideTool;
import org.isoline.schemas.Topics;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What docs/devices.md shows, against the whole system. */
@Timeout(400)
class IngestExamplesIT {
    private static LocalSystem system;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        system = LocalSystem.withServices(
                Settings.from(Map.of()).with("topics.partitions", 1).with("ingest.timeout-seconds", 60),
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
}
