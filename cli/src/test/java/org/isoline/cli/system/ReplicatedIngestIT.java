package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.cli.system.InProcess.soon;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.isoline.ingest.IngestService;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.SignalChunk;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** FHIR Observations of one stream that reach several instances. */
@Timeout(300)
class ReplicatedIngestIT {
    private static final Instant START = Instant.parse("2026-01-01T08:00:00Z");

    private static InProcess system;
    private static List<Integer> ports;

    @BeforeAll
    static void start(@TempDir Path folder) {
        system = new InProcess(folder, "topics.partitions", 2, "silence-seconds", 30);
        ports = List.of(anotherInstance(), anotherInstance());
    }

    @AfterAll
    static void stop() throws Exception {
        system.close();
    }

    private static int anotherInstance() {
        return system.serve(IngestService.SERVICE).uri().getPort();
    }

    private static void send(int port, String stream, long afterMs) {
        soon().until(() -> Web.status(Web.observation(port, stream, START.plusMillis(afterMs))) == 202);
    }

    private static List<SignalChunk> raw(String stream) {
        return system.records(Topics.RAW).stream()
                .filter(chunk -> chunk.getStreamId().equals(stream))
                .toList();
    }

    @Test
    void theyFormOneRecordingWhenTheyAlternateAreRetriedElsewhereOrReachANewInstance() {
        // The sender's clock gains 30 ms a second, so no place follows from a time alone.
        IntStream.range(0, 8).forEach(i -> send(ports.get(i % 2), "bed", 1030L * i));
        send(ports.get(0), "bed", 1030L * 7);
        send(anotherInstance(), "bed", 1030L * 8);

        assertThat(raw("bed")).extracting(SignalChunk::getStartedAt).containsOnly(START);
        assertThat(raw("bed").stream().map(SignalChunk::getFirstSample).distinct())
                .isEqualTo(LongStream.rangeClosed(0, 8).mapToObj(i -> 100 * i).toList());
    }

    @Test
    void thoseThatComeAtOnceEachGetTheirPlace() {
        for (int race = 0; race < 10; race++) {
            String stream = "race-" + race;
            send(ports.get(0), stream, 0);
            IntStream.rangeClosed(1, 4)
                    .mapToObj(i -> CompletableFuture.runAsync(
                            () -> send(ports.get(i % 2), stream, 1000L * i), work -> new Thread(work).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
        }

        assertThat(system.records(Topics.RAW))
                .filteredOn(chunk -> chunk.getStreamId().startsWith("race-"))
                .allMatch(chunk -> chunk.getStartedAt().equals(START))
                .extracting(SignalChunk::getFirstSample)
                .containsOnly(0L, 100L, 200L, 300L, 400L);
    }

    @Test
    void aHoleAsLongAsTheSettingForSilenceStartsAnotherRecording() {
        send(ports.get(0), "paused", 0);
        send(ports.get(1), "paused", 40_000);

        assertThat(raw("paused").stream().map(SignalChunk::getStartedAt).distinct())
                .containsExactly(START, START.plusSeconds(40));
    }
}
