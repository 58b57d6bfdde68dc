package org.isoline.formats.wfdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.isoline.formats.Read;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against what the WFDB reference tools print. */
class WfdbReferenceTest {
    /** {@code mean} is how many samples of the first signal's rate the tool has averaged into one row, as it does without -H. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            record-1a               | test01_00s           | 0 1 2 3             | 0        | counts   | 1
            record-1b               | a103l                | 2 0                 | 12500    | physical | 1
            record-1c               | a103l                | 0 1                 | 20000    | counts   | 1
            record-1c               | a103l-no-len         | 0 1                 | 20000    | counts   | 1
            record-1d               | 3000003_0003         | 1                   | 125      | physical | 1
            record-1f.gz            | binformats           | 0 1 2 3 4 5 6 7 8 9 | 0        | counts   | 1
            record-flac.gz          | flacformats          | 0 1 2               | 0        | counts   | 1
            record-2b               | 100                  | 1                   | 1        | counts   | 1
            record-2c               | 100_3chan            | 0 1 2               | 0        | physical | 1
            record-2d               | 310derive            | 0 1                 | 2        | counts   | 1
            record-2e               | 311derive            | 0                   | 1        | physical | 1
            record-3b               | s0010_re             | 13 0 4 8 3          | 5000     | physical | 1
            record-4a               | test01_00s_skewframe | 0 1 2               | 0        | counts   | 2
            record-4b               | 03700181             | 0 1 2               | 0        | counts   | 4
            record-4c               | 03700181             | 0 2                 | 1000     | physical | 4
            record-4d               | test01_00s_skewframe | 0 1 2               | 0        | physical | 1
            record-multi-fixed-c    | multi-segment/fixed1/v102s                     | 1 0 3   | 70000    | physical | 1
            record-multi-fixed-d.gz | multi-segment/041s/041s                        | 3 2 1   | 0        | counts   | 1
            record-multi-variable-a | multi-segment/s00001/s00001-2896-10-10-00-31   | 0 1 2 3 | 14428365 | physical | 1
            record-multi-variable-d | multi-segment/p000878/p000878-2137-10-26-16-57 | 0 1     | 3550     | counts   | 1
            """)
    void theValuesAreThoseThatRdsampPrints(
            String expected, String record, String signals, long from, String scale, int mean) throws IOException {
        List<String> rows = lines(expected);
        int[] chosen = Arrays.stream(signals.split(" ", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        Path file = ReferenceData.path("formats/wfdb/" + record + ".hea");
        List<String> warnings = new ArrayList<>();
        double[][] values = window(
                new WfdbRecord(file, warnings::add).read(chosen), chosen.length, from * mean, rows.size() * mean);
        Header header = Header.read(file);
        Header layout = header.segments().isEmpty()
                ? header
                : Header.read(header.sibling(header.segments().get(0).name() + ".hea"));

        for (int row = 0; row < rows.size(); row++) {
            String[] cells = rows.get(row).strip().split("\\s+", -1);
            assertThat(cells).hasSize(chosen.length);
            for (int column = 0; column < chosen.length; column++) {
                Header.Signal signal = layout.signals().get(chosen[column]);
                double value = Arrays.stream(values[column], row * mean, (row + 1) * mean)
                                .sum()
                        / mean;
                double invalid = record.contains("041s") ? -2048 : -128;
                double printed = cells[column].equals("-") ? Double.NaN : Double.parseDouble(cells[column]);
                // The tool cuts a frame's mean to a whole count.
                double slack = mean > 1 && signal.perFrame() > 1 ? 0.99 : 1e-3;
                if (scale.equals("counts")) {
                    assertThat(Double.isNaN(value) ? invalid : value * signal.gain() + signal.baseline())
                            .isCloseTo(printed, within(slack));
                } else {
                    assertThat(value).isCloseTo(printed, within(slack / signal.gain() + 1e-8));
                }
            }
        }
        assertThat(warnings).allMatch(warning -> warning.contains("multi-segment") && warning.contains("is missing"));
    }

    private static double[][] window(Samples samples, int channels, long from, int length) throws IOException {
        double[][] values = SampleBlock.missing(channels, length);
        try (samples) {
            for (Optional<SampleBlock> next = samples.next(); next.isPresent(); next = samples.next()) {
                SampleBlock block = next.get();
                for (long i = Math.max(from, block.firstSample());
                        i < Math.min(from + length, block.endSample());
                        i++) {
                    for (int channel = 0; channel < channels; channel++) {
                        values[channel][(int) (i - from)] = block.values()[channel][(int) (i - block.firstSample())];
                    }
                }
            }
        }
        return values;
    }

    private static List<String> lines(String name) throws IOException {
        try (InputStream file = Files.newInputStream(ReferenceData.path("formats/wfdb-expected/" + name));
                InputStream in = name.endsWith(".gz") ? new GZIPInputStream(file) : file) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
                    .lines()
                    .toList();
        }
    }

    /** Each of these has checksums, which another program worked out. */
    @ParameterizedTest
    @CsvSource({
        "wfdb/mixedsignals, II III V, 249.89, 57600", "wfdb/03700181, MCL1, 500, 300000",
                "wfdb/100skew, MLII V5, 360, 650000",
        "wfdb/p10143, FECG, 500, 450000", "wfdb/310derive_3, ch1, 360, 1018", "wfdb/311derive_3, ch1, 360, 1019",
        "wfdb/311derive_4, ch1, 360, 1018", "wfdb/v102s.dat, II V, 250, 75000", "wfdb/a103l.mat, II V, 250, 82500",
        "matlab/E07500.mat, I II III aVR aVL aVF V1 V2 V3 V4 V5 V6, 500, 5000"
    })
    void theEcgAloneComesOutWholeAtItsFullRate(String record, String leads, double rateHz, int length) {
        Read read = Read.of(ReferenceData.path("formats/" + record));

        assertThat(read.info())
                .isEqualTo(new SignalInfo(rateHz, List.of(leads.split(" ", -1)), OptionalLong.of(length), true));
        assertThat(read.lead(0)).hasSize(length);
        assertThat(read.warnings()).isEmpty();
    }

    @Test
    void aDamagedFlacFileGivesTheSamplesBeforeTheDamageAndNoOthers(@TempDir Path folder) throws IOException {
        Path original = ReferenceData.path("formats/wfdb/mixedsignals.hea");
        float[] whole = Read.of(original).lead(0);
        Path header = Files.copy(original, folder.resolve("mixedsignals.hea"));
        Random random = new Random(6);
        for (int round = 0; round < 30; round++) {
            byte[] bytes = Files.readAllBytes(original.resolveSibling("mixedsignals_e.dat"));
            int at = 15_000 + random.nextInt(bytes.length - 16_000);
            bytes[at] ^= (byte) (1 + random.nextInt(255));
            Files.write(folder.resolve("mixedsignals_e.dat"), round % 3 == 0 ? Arrays.copyOf(bytes, at) : bytes);

            Read read = Read.of(header);

            assertThat(read.lead(0)).isEqualTo(Arrays.copyOf(whole, read.lead(0).length));
            assertThat(read.warnings())
                    .singleElement()
                    .asString()
                    .contains("truncated or damaged after " + read.lead(0).length / 4);
        }
    }

    @ParameterizedTest
    @CsvSource({"ann-1, 100.atr", "ann-2, 12726.anI", "ann-3, 1003.atr"})
    void theAnnotationsAreThoseThatRdannPrints(String expected, String file) throws IOException {
        assertThat(AnnotationFile.read(ReferenceData.path("formats/wfdb/" + file)).stream()
                        .map(read -> new Annotation(
                                read.sample(), read.symbol(), read.note().strip()))
                        .toList())
                .isEqualTo(lines(expected).stream()
                        .map(line -> line.strip().split("\\s+", 7))
                        .map(cells -> new Annotation(
                                Long.parseLong(cells[1]), cells[2].charAt(0), cells.length == 7 ? cells[6] : ""))
                        .toList());
    }
}
