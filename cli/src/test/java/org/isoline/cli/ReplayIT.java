package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.Playback;
import org.isoline.cli.route.Source;
import org.isoline.dsp.PipelineSpec;
import org.isoline.formats.Input;
import org.isoline.formats.ReadOptions;
import org.isoline.schemas.Topics;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.wire.Envelope;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class ReplayIT {
    private static IngestRig rig;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path kafka) {
        rig = new IngestRig(kafka);
    }

    @AfterAll
    static void stop() {
        rig.close();
    }

    /** At 100 Hz, with a date, and with each sample its own index. */
    private Path record(String name, int length) throws IOException {
        ByteBuffer counts = ByteBuffer.allocate(2 * length).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, length).forEach(i -> counts.putShort((short) i));
        Files.write(folder.resolve(name + ".dat"), counts.array());
        return Files.writeString(
                folder.resolve(name + ".hea"),
                name + " 1 100 " + length + " 08:00:00 01/01/1980\n" + name + ".dat 16 1/uV\n");
    }

    @Test
    void aFolderPlaysAsPatientsAtOnceAndASecondReplayIsASecondRecording() throws IOException {
        record("a", 500);
        record("b", 500);
        List<String> keys = new ArrayList<>();

        for (int round = 0; round < 2; round++) {
            assertThat(Invocation.of("replay", folder, "--speed", 10, "--bootstrap", rig.cluster.bootstrap())
                            .succeeds()
                            .out())
                    .contains("a: 500 samples sent", "b: 500 samples sent");
        }

        try (TopicReader reader = TopicReader.fromStart(rig.cluster, List.of(Topics.RAW))) {
            reader.readCommitted(
                    List.of(Topics.RAW), record -> keys.add(new String(record.key(), StandardCharsets.UTF_8)));
        }
        assertThat(String.join("", keys)).contains("abababab");
        assertThat(rig.raw("a"))
                .filteredOn(Envelope::end)
                .extracting(end -> end.recording().startedAt())
                .hasSize(2)
                .doesNotHaveDuplicates();
    }

    @Test
    void nothingIsSentBeforeItsTimeAndClosingEndsTheRecording() throws IOException {
        Input input = Input.at(record("slow", 500)).get(0);
        Source source = new Source("slow", "slow", () -> input.open(ReadOptions.strict()));
        Job job = new SourceJob(
                source,
                PipelineSpec.profile("none"),
                Playback.CHUNK_MS,
                samples -> {},
                new Console(Isoline.commandLine()),
                samples -> "");

        try (Playback playback = new Playback(rig.cluster, List.of(job), 1e-6)) {
            assertThat(playback.sendWhatIsDue()).isTrue();
        }

        assertThat(rig.raw("slow"))
                .singleElement()
                .matches(marker -> marker.end() && marker.chunk().endSample() == 0);
    }

    @Test
    void aLoopGoesOnUntilItsProcessIsStoppedAndThenEnds() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process replay = new ProcessBuilder(
                        java,
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Isoline.class.getName(),
                        "replay",
                        record("loop", 60).toString(),
                        "--loop",
                        "--speed",
                        "10",
                        "--bootstrap",
                        rig.cluster.bootstrap())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            IngestRig.soon().until(() -> rig.firstSamples("loop").stream().anyMatch(first -> first > 200));
        } finally {
            replay.destroy();
            replay.waitFor();
        }

        List<Envelope> raw = rig.raw("loop");
        long next = 0;
        for (Envelope envelope : raw) {
            assertThat(envelope.recording()).isEqualTo(raw.get(0).recording());
            assertThat(envelope.chunk().firstSample()).isEqualTo(next);
            for (float value : envelope.chunk().microvolts()[0]) {
                assertThat(value).isEqualTo((float) (next++ % 60));
            }
        }
        assertThat(raw.get(raw.size() - 1).end()).isTrue();
    }
}
