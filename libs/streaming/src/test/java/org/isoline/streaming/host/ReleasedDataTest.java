package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What any release has stored must open in this build, and go on. If this fails, migrate; never replace a fixture. */
class ReleasedDataTest {
    @BeforeAll
    static void addFixturesIfAsked() throws IOException {
        if (System.getProperty("isoline.fixtures") != null) {
            ReleasedData.addMissing(System.getProperty("isoline.fixtures"));
        }
    }

    static List<Path> states() throws IOException {
        return files("state-");
    }

    static List<Path> topics() throws IOException {
        return files("topics");
    }

    private static List<Path> files(String prefix) throws IOException {
        try (Stream<Path> files = Files.walk(ReleasedData.ROOT)) {
            return files.filter(file -> file.getFileName().toString().startsWith(prefix))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void everyMethodHasAFixture() throws IOException {
        assertThat(states().stream().map(file -> file.getFileName().toString()))
                .as("add them as CONTRIBUTING.md says")
                .containsAll(ReleasedData.methods().stream()
                        .map(ReleasedData::fileName)
                        .toList());
    }

    @ParameterizedTest
    @MethodSource("states")
    void aStoredRecordingGoesOn(Path file) throws IOException {
        Map<String, byte[]> entries = ReleasedData.read(file);
        Function<String, String> note = name -> new String(entries.remove(name), StandardCharsets.UTF_8);
        String settings = note.apply(ReleasedData.SETTINGS);
        int taken = Integer.parseInt(note.apply(ReleasedData.CHUNKS_TAKEN));
        int samplesOut = Integer.parseInt(note.apply(ReleasedData.SAMPLES_OUT));
        int awaiting = Integer.parseInt(note.apply(ReleasedData.AWAITING_T_END));
        assertThat(entries).containsKeys("head/fixture", "snapshot/fixture/0", "journal/fixture/0");
        List<Envelope> input = ReleasedData.input(settings);
        Bench undisturbed = new Bench(ReleasedData.stageOf(settings));
        input.forEach(undisturbed::send);
        Bench upgraded = new Bench(ReleasedData.stageOf(settings));
        upgraded.changelog.putAll(entries);

        upgraded.restart();
        input.subList(taken, input.size()).forEach(upgraded::send);

        int length = ReleasedData.CHUNKS * ReleasedData.CHUNK;
        assertThat(upgraded.rejections()).isEmpty();
        assertThat(upgraded.summary()).isEqualTo("fixture@0:" + samplesOut + "-" + length + " fixture@0:end");
        // Fresh methods learn again, and so differ for a while. A sample that was misread or misplaced would differ by
        // an R wave.
        // These two depend on where their blocks and beats began.
        float toleranceUv = settings.matches(".*(warp|emd).*") ? 250 : 45;
        assertThat(upgraded.samples())
                .containsExactly(Arrays.copyOfRange(undisturbed.samples(), samplesOut, length), within(toleranceUv));
        long rWaves =
                upgraded.events().stream().filter(RWaveEvent.class::isInstance).count();
        assertThat(upgraded.events().stream()
                        .filter(TEndEvent.class::isInstance)
                        .count())
                .isEqualTo(rWaves + awaiting);
        assertThat(rWaves > 10).isEqualTo(ReleasedData.stageOf(settings).equals(Bench.DETECTION));
    }

    /** Otherwise a release would take the learnt state of the one before for its own. */
    @Test
    void whatTheMethodsPersistChangesOnlyWithTheirVersion() {
        CRC32 learnt = new CRC32();
        for (String settings : ReleasedData.methods()) {
            List<Envelope> input = ReleasedData.input(settings);
            Stage stage = ReleasedData.stageOf(settings)
                    .stages()
                    .apply(Settings.from(Map.of()))
                    .apply(input.get(0).recording().plan());
            input.forEach(envelope -> stage.push(envelope.chunk(), Output.of(chunk -> {}, event -> {})));
            learnt.update(State.save(stage));
        }

        assertThat(Stage.VERSION + ":" + Long.toHexString(learnt.getValue()))
                .as("raise Stage.VERSION, unless it was raised since the last release, and note the new checksum here")
                .isEqualTo("1:afab38c8");
    }

    @ParameterizedTest
    @MethodSource("topics")
    void everyFieldOfEveryTopicsRecordsStillReadsTheSame(Path file) throws IOException {
        Map<String, byte[]> entries = ReleasedData.read(file);

        assertThat(entries)
                .containsKeys(
                        "ecg.raw/0",
                        "ecg.filtered/0",
                        "ecg.events/0",
                        "ecg.annotated/0",
                        "ecg.alerts/0",
                        "ecg.averaged/0",
                        "ecg.templates/0",
                        "ecg.rejected/0");
        entries.forEach((name, value) -> {
            if (!name.endsWith(" as text")) {
                assertThat(ReleasedData.fields(
                                "",
                                Topics.named(name.substring(0, name.indexOf('/')))
                                        .orElseThrow()
                                        .decode(value)))
                        .as(name)
                        .containsAll(new String(entries.get(name + " as text"), StandardCharsets.UTF_8)
                                .lines()
                                .toList());
            }
        });
    }
}
