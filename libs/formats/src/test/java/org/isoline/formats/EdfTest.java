package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EdfTest {
    private static final List<String> LABELS = List.of("EEG Fpz-Cz", "dummy", "ECG II", "EDF Annotations");

    @TempDir
    Path folder;

    private Path file(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("night.edf"), bytes);
    }

    private static EdfFixture fixture(boolean bdf, String variant, int records) {
        return new EdfFixture(bdf, variant, records, LABELS, List.of(2, 1, 3, 8));
    }

    @ParameterizedTest
    @CsvSource({"false, EDF+C, 2", "true, BDF+C, 2", "true, 24BIT, 2", "false, '', -1"})
    void theEcgComesOutInMicrovolts(boolean bdf, String variant, int records) throws IOException {
        Read read = Read.of(file(fixture(bdf, variant, records).bytes("+0", "+0.02")));

        assertThat(read.info()).isEqualTo(new SignalInfo(150, List.of("II"), OptionalLong.of(6), true));
        assertThat(read.lead(0)).containsExactly(980, 1000, 1020, 1000, 1020, 1040);
        assertThat(read.warnings()).isEmpty();
    }

    @Test
    void aDiscontinuousFileJumps() throws IOException {
        Read read = Read.of(file(fixture(false, "EDF+D", 3).bytes("+0.25", "+0.27", "+60.25")));

        assertThat(read.indices()).containsExactly(0, 1, 2, 3, 4, 5, 9000, 9001, 9002);
    }

    @Test
    void aRecordThatGoesBackInTimeIsAnErrorAfterWhatCameBefore() throws IOException {
        Path file = file(fixture(false, "EDF+D", 2).bytes("+5", "+1"));

        try (SignalReader reader = Input.at(file).get(0).open(ReadOptions.strict())) {
            assertThat(reader.read(100).orElseThrow().length()).isEqualTo(3);
            assertThatThrownBy(() -> reader.read(100))
                    .hasMessageContaining("data record 2 begins at an impossible time");
        }
    }

    @ParameterizedTest
    @CsvSource({"5, 6, 5 bytes after its last data record", "-5, 3, truncated after 1 of its 2 data records"})
    void aFileOfTheWrongSizeGivesItsWholeRecords(int extraBytes, int samples, String warning) throws IOException {
        byte[] bytes = fixture(false, "EDF+C", 2).bytes("+0", "+0.02");

        Read read = Read.of(file(Arrays.copyOf(bytes, bytes.length + extraBytes)));

        assertThat(read.lead(0)).hasSize(samples);
        assertThat(read.warnings()).singleElement().asString().contains(warning);
    }

    @Test
    void anAbsurdRecordIsRefused() throws IOException {
        Path file = file(new EdfFixture(false, "", 1, List.of("ECG"), List.of(99_999_999)).bytes());

        assertThatThrownBy(() -> Read.of(file))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("over 32 MB");
    }

    @Test
    void aFileWithoutEcgSaysWhatItHas() {
        Path file = ReferenceData.path("formats/edf/test_generator.bdf");

        assertThatThrownBy(() -> Read.of(file))
                .hasMessageContaining("only sine 5Hz, square 13Hz, ramp 7Hz, pink noise, white noise;");
    }

    @ParameterizedTest
    @CsvSource({"test_subsecond.edf, Fp1, 1", "supine_1min.edf, ECG, 1000"})
    void theValuesAreThoseThatBiosigReads(String name, String channel, double microvolts) throws Exception {
        Path file = ReferenceData.path("formats/edf/" + name);
        double[] expected = Biosig.firstChannel(file, folder);

        float[] values =
                Read.of(file, flags -> flags.withLeads(List.of(channel))).lead(0);

        assertThat(values).hasSize(expected.length);
        IntStream.range(0, values.length)
                .forEach(i -> assertThat((double) values[i]).isCloseTo(expected[i] * microvolts, within(0.01)));
    }

    @Test
    void aGeneratedBdfHoldsItsSine() {
        float[] values = Read.of(
                        ReferenceData.path("formats/edf/test_generator.bdf"), flags -> flags.withLeads(List.of("0")))
                .lead(0);

        assertThat(values).hasSize(30_000);
        IntStream.range(0, values.length)
                .forEach(i -> assertThat((double) values[i])
                        .isCloseTo(1000 * Math.sin(2 * Math.PI * 5 * (i + 1) / 1000), within(0.01)));
    }

    @Test
    void oneRecordingIsTheSameInEdfAndInOpenSignalsText() {
        float[] edf = Read.of(ReferenceData.path("formats/edf/supine_1min.edf")).lead(0);

        // The EDF header rounds the sensor's range from 1.472 mV to 1.47.
        assertThat(Read.of(ReferenceData.path("formats/opensignals/supine_1min.txt"))
                        .lead(0))
                .containsExactly(edf, within(2.1f));
    }
}
