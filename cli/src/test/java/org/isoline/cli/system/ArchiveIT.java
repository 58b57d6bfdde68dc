package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.isoline.cli.Invocation;
import org.isoline.cli.SimulatedFiles;
import org.isoline.cli.local.LocalSystem;
import org.isoline.dsp.Chunk;
import org.isoline.schemas.Topics;
import org.isoline.simulator.Patient;
import org.isoline.storage.ArchiveFolder;
import org.isoline.storage.ArchiveWriter;
import org.isoline.storage.ArchivedRecording;
import org.isoline.streaming.host.StageHost;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The archive service as processes, and the commands that read its folder. */
@Timeout(600)
class ArchiveIT {
    private static final String PRODUCTS = "raw,filtered,averaged,beats,alerts,vitals,templates";
    private static final String[] FILES = {
        "raw.csv", "filtered.csv", "averaged.csv", "beats.csv", "vitals.csv", "templates.csv"
    };

    @TempDir
    static Path folder;

    private static Trial trial;
    private static Path archive;
    private static final List<StageHost> STAGES = new ArrayList<>();

    @BeforeAll
    static void start() throws IOException {
        archive = folder.resolve("archive");
        trial = new Trial(folder);
        trial.broker("kafka");
        trial.connect("kafka");
        LocalSystem.STAGES.forEach(stage -> STAGES.add(new StageHost(stage, trial.cluster, new SimpleMeterRegistry())));
        trial.environment.putAll(
                Map.of("ISOLINE_ARCHIVE_DIR", archive.toString(), "ISOLINE_ARCHIVE_COMMIT_SECONDS", "1"));
        archiveAnEndedRecording("old", Duration.ofHours(49));
        archiveAnEndedRecording("recent", Duration.ofHours(47));
        trial.serveAndAwait(List.of("archive-1"));
        trial.environment.put("ISOLINE_ARCHIVE_RETENTION_DAYS", "2");
        trial.serveAndAwait(List.of("archive-2"));
        STAGES.forEach(stage -> stage.running().join());
    }

    @AfterAll
    static void stop() throws Exception {
        STAGES.parallelStream().forEach(StageHost::close);
        trial.close();
    }

    private static void archiveAnEndedRecording(String streamId, Duration ago) throws IOException {
        Instant then = Instant.now().minus(ago);
        Recording recording = new Recording(streamId, then, 250, List.of("II"), "profile=none", true);
        byte[] chunk = SignalTopic.RAW.encode(new Envelope(recording, new Chunk(0, new float[1][100]), false, true));
        try (ArchiveWriter writer = new ArchiveWriter(ArchiveFolder.create(archive))) {
            writer.take(Topics.RAW.name(), recording.key(), chunk, then);
            writer.commit(Map.of(), then, true);
        }
        try (Stream<Path> files = Files.walk(archive.resolve("streams").resolve(streamId))) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(then));
            }
        }
    }

    private static String state(String instance) {
        return Web.body(Web.request(trial.port(instance), "/health/readiness"));
    }

    private static long archivedSamples(String streamId) {
        return ArchiveFolder.open(archive).recordings(streamId).stream()
                .mapToLong(ArchivedRecording::endSample)
                .sum();
    }

    /** Waits until the archive has all of the stream, and returns the folder of its files. */
    private static Path export(String streamId, String name, Object... flags) {
        Object[] command = Stream.concat(
                        Stream.of("export", streamId, "--out", folder.resolve(name), "--write", PRODUCTS),
                        Stream.of(flags))
                .toArray();
        trial.processes.awaitThat(
                "a whole export", () -> Invocation.of(command).err().isEmpty());
        return folder.resolve(name).resolve(streamId);
    }

    private static List<String> rows(Path file, long from, long to) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .filter(row -> {
                    long sample = Long.parseLong(row.substring(0, row.indexOf(',')));
                    return sample >= from && sample < to;
                })
                .toList();
    }

    @Test
    void aRecordingComesBackWholeThroughAKillAFullDiskAndASecondInstance() throws Exception {
        Path record = SimulatedFiles.record(
                folder,
                "bed",
                new Patient(5).rateHz(250).muscleUv(10).heartRateBpm(s -> s > 20 && s < 27 ? 0 : 70),
                60);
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
                        "default",
                        "--direct")
                .succeeds();
        Path direct = folder.resolve("direct/bed");
        assertThat(state("archive-2")).contains("standing by");

        CompletableFuture<Invocation> replay = CompletableFuture.supplyAsync(() -> Invocation.of(
                "replay",
                record,
                "--speed",
                8,
                "--profile",
                "monitor",
                "--averaging",
                "default",
                "--bootstrap",
                trial.cluster.bootstrap()));
        trial.processes.awaitThat("the first samples", () -> archivedSamples("bed") > 0);
        assertThat(archivedSamples("old"))
                .as("kept by a writer without a retention")
                .isEqualTo(100);
        trial.processes.kill("archive-1");
        // No commit can write its file while a folder that is not empty has its name.
        Path obstacle = archive.resolve("checkpoint.new/in-the-way");
        trial.processes.awaitThat("an obstacle", () -> obstacle.toFile().mkdirs());
        trial.processes.awaitThat("the stop", () -> state("archive-2").contains("stopped"));
        assertThat(trial.metric("archive-2", "isoline_archive_stopped")).isOne();
        assertThat(trial.processes.log("archive-2")).contains("The archive has stopped");
        Files.delete(obstacle);
        replay.join().succeeds();

        Path whole = export("bed", "whole", "--archive", archive);
        SimulatedFiles.assertSameFiles(whole, direct, FILES);
        assertThat(whole.resolve("alerts.csv"))
                .hasSameTextualContentAs(direct.resolve("alerts.csv"))
                .content()
                .contains("ASYSTOLE");
        assertThat(state("archive-2")).contains("writing");
        trial.processes.awaitThat("the retention", () -> !Files.exists(archive.resolve("streams/old")));
        assertThat(archivedSamples("recent")).isEqualTo(100);

        for (Path part : List.of(
                export("bed", "part", "--archive", archive, "--from", 4, "--to", 26.5),
                export("bed", "kafka", "--bootstrap", trial.cluster.bootstrap(), "--from", 4, "--to", 26.5))) {
            for (String name : List.of("raw.csv", "filtered.csv", "averaged.csv", "beats.csv", "vitals.csv")) {
                assertThat(rows(part.resolve(name), 0, Long.MAX_VALUE))
                        .as(name)
                        .isNotEmpty()
                        .isEqualTo(rows(direct.resolve(name), 1000, 6625));
            }
            assertThat(Files.readAllLines(part.resolve("alerts.csv")))
                    .anyMatch(row -> row.startsWith("ASYSTOLE"))
                    .isSubsetOf(Files.readAllLines(direct.resolve("alerts.csv")));
        }

        Invocation.of("replay", "bed", "--archive", archive, "--speed", "max", "--bootstrap", trial.cluster.bootstrap())
                .succeeds();
        SimulatedFiles.assertSameFiles(export("bed.replay", "again", "--archive", archive), direct, FILES);

        assertThat(Invocation.of("archive", "list", "--archive", archive)
                        .succeeds()
                        .out())
                .containsPattern("\nbed +20\\S+Z +0 +60 +250 +2 +\\d+ +ended");
        Invocation.of("archive", "erase", "bed", "--archive", archive).succeeds();
        Invocation.of("export", "bed", "--archive", archive, "--out", folder)
                .failsInOneLine(1, "no recording of 'bed'");
        assertThat(archivedSamples("bed.replay")).isEqualTo(15_000);
    }

    @Test
    void exportFindsARecordingThatItsProducerSentToAnotherPartition() throws Exception {
        Chunk signal = new Chunk(0, new Patient(6).rateHz(250).simulate().next(10_000));
        Recording recording = new Recording("astray", Instant.EPOCH, 250, List.of("II", "V5"), Trial.AVERAGING, true);
        int ownPartition = Utils.toPositive(Utils.murmur2(recording.key())) % 4;
        try (KafkaProducer<byte[], byte[]> producer = trial.cluster.producer(Map.of())) {
            producer.send(new ProducerRecord<>(
                            Topics.RAW.name(),
                            (ownPartition + 1) % 4,
                            recording.key(),
                            SignalTopic.RAW.encode(new Envelope(recording, signal, false, true))))
                    .get();
        }

        Path exported = export("astray", "scanned", "--bootstrap", trial.cluster.bootstrap());

        assertThat(rows(exported.resolve("raw.csv"), 0, Long.MAX_VALUE)).hasSize(10_000);
        SimulatedFiles.assertSameFiles(exported, export("astray", "archived", "--archive", archive), FILES);
    }

    @Test
    void badArgumentsAreNamed() {
        Invocation.of("export", "x", "--archive", folder, "--out", folder).failsInOneLine(1, "is no archive");
        Invocation.of("export", "x", "--archive", archive, "--from", 5, "--to", 5, "--out", folder)
                .failsInOneLine(2, "below --to");
        Invocation.of("export", "x", "--archive", archive, "--bootstrap", trial.cluster.bootstrap(), "--out", folder)
                .failsInOneLine(2, "not both");
        Invocation.of("archive", "erase", "..", "--archive", archive).failsInOneLine(2, "stream id");
        Invocation.of("archive", "erase", "x", "--archive", archive).failsInOneLine(1, "has no stream 'x'");
    }
}
