package org.isoline.formats;

import static java.lang.Float.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatTest {
    private static final MatFixture PLAIN = new MatFixture(ByteOrder.LITTLE_ENDIAN, false);

    @TempDir
    Path folder;

    private Path file(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("a.mat"), bytes);
    }

    @ParameterizedTest
    @CsvSource({"false, false, false", "true, false, true", "false, true, true", "true, true, false"})
    void aStructureGivesItsSignalsRateUnitAndNames(boolean bigEndian, boolean compressed, boolean leadsInRows)
            throws IOException {
        MatFixture mat = new MatFixture(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN, compressed);
        byte[] data = leadsInRows
                ? mat.matrix("", 2, 3, 0.5, 4, Double.NaN, 5, 3, 6)
                : mat.matrix("", 3, 2, 0.5, Double.NaN, 3, 4, 5, 6);

        Read read = Read.of(file(mat.file(
                mat.structure(
                        "s",
                        List.of("name", "data", "Fs"),
                        mat.text("", 1, "Placeholder Patient"),
                        data,
                        mat.matrix("", 1, 1, 257.5)),
                mat.text("units", 1, "mV"),
                mat.text("leads", 2, "ivi5"))));

        assertThat(read.info()).isEqualTo(new SignalInfo(257.5, List.of("II", "V5"), OptionalLong.of(3), true));
        assertThat(read.lead(0)).containsExactly(500, NaN, 3000);
        assertThat(read.lead(1)).containsExactly(4000, 5000, 6000);
    }

    @Test
    void aTimeVectorGivesTheRateAndAVariableNamedAfterAPersonIsNotShown() throws IOException {
        Path file = file(PLAIN.file(
                PLAIN.matrix("t", 1, 3, 0, 0.004, 0.008), PLAIN.matrix("ecg_Placeholder", 3, 1, 0.1, 0.2, 0.3)));

        assertThatThrownBy(() -> Read.of(file)).hasMessageContaining("pass --unit");
        assertThat(Read.of(file, flags -> flags.withUnit(Unit.MILLIVOLT)).info())
                .isEqualTo(new SignalInfo(250, List.of("ECG"), OptionalLong.empty(), true));
    }

    @Test
    void wholeNumbersOfLevel4AreRawCountsAndATruncatedFileGivesWhatIsThere() throws IOException {
        Path file = file(MatFixture.level4(2, 2_000_000_000, (short) 1, (short) -2, (short) 3, (short) -4));

        Read read = Read.of(file, flags -> flags.withRate(500));

        assertThat(read.lead(1)).containsExactly(-2, -4);
        assertThat(read.info().calibrated()).isFalse();
        assertThat(read.warnings()).anyMatch(warning -> warning.contains("truncated after 2 of its 2000000000"));
    }

    @Test
    void whatCannotBeReadNamesTheCure() {
        assertThatThrownBy(() -> Read.of(file(MatFixture.level4(1_000_000, 1_000_000))))
                .hasMessageContaining("claims 1000000 signals");
        assertThatThrownBy(() -> Read.of(file(PLAIN.file(PLAIN.matrix("x", 12, 2_000_000_000, 1)))))
                .hasMessageContaining("is damaged");
        assertThatThrownBy(() -> Read.of(file("MATLAB 7.3 MAT-file".getBytes(StandardCharsets.US_ASCII))))
                .hasMessageContaining("'-v7'");
    }

    @Test
    void aFileThatMatlabWroteHasTheValuesThatSciPyReads() {
        Path file = ReferenceData.path("formats/matlab/cpsc2018-A1980.mat");

        assertThatThrownBy(() -> Read.of(file)).hasMessageContaining("--rate HZ and --unit");
        Read read = Read.of(file, flags -> flags.withRate(500).withUnit(Unit.MILLIVOLT));
        assertThat(read.info().leads()).hasSize(12);
        assertThat(read.lead(0)[1]).isCloseTo(300.804f, within(1e-3f));
        assertThat(read.lead(11)[read.lead(11).length - 1]).isCloseTo(-27.94193f, within(1e-3f));
    }
}
