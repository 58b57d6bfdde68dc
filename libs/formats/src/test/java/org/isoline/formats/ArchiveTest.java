package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchiveTest {
    private static final String TABLE = "time,II (uV)\n" + Pulses.rows(500, i -> i / 250.0 + "," + Pulses.at(i));

    @TempDir
    Path folder;

    static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    /** Names and contents in turn. */
    static byte[] zip(String... entries) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(packed)) {
            for (int i = 0; i < entries.length; i += 2) {
                ZipEntry entry = new ZipEntry(entries[i]);
                entry.setTime(0);
                out.putNextEntry(entry);
                out.write(bytes(entries[i + 1]));
            }
        }
        return packed.toByteArray();
    }

    /** A sheet of notes, and then one with these rows. Style 1 is a time of day, and shared string 0 a heading. */
    static byte[] xlsx(String prologue, String rows) throws IOException {
        String main = " xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        String office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
        return zip(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml' ContentType='" + type + "sheet.main+xml'/>"
                        + "<Override PartName='/xl/sharedStrings.xml' ContentType='" + type + "sharedStrings+xml'/>"
                        + "<Override PartName='/xl/styles.xml' ContentType='" + type + "styles+xml'/></Types>",
                "xl/workbook.xml",
                "<workbook" + main + " xmlns:r='" + office
                        + "'><sheets><sheet name='Placeholder' sheetId='1' r:id='a'/>"
                        + "<sheet name='Data' sheetId='2' r:id='b'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='worksheets/sheet1.xml'/><Relationship Id='b' Target='worksheets/sheet2.xml'/></Relationships>",
                "xl/styles.xml",
                "<styleSheet" + main + "><cellXfs><xf numFmtId='0'/><xf numFmtId='47'/></cellXfs></styleSheet>",
                "xl/sharedStrings.xml",
                "<sst" + main + "><si><t>II (mV)</t></si></sst>",
                "xl/worksheets/sheet1.xml",
                "<worksheet" + main + "><sheetData><row r='1'><c r='A1'><v>1900</v></c></row></sheetData></worksheet>",
                "xl/worksheets/sheet2.xml",
                prologue + "<worksheet" + main
                        + "><sheetData><row r='2'><c r='A2' t='inlineStr'><is><t>time</t></is></c>"
                        + "<c r='B2' t='s'><v>0</v></c></row>" + rows + "</sheetData></worksheet>");
    }

    static String sheetRows(int count, boolean timeOfDay) {
        return Pulses.joined(
                count,
                "",
                i -> "<row r='%1$d'><c r='A%1$d' s='%2$d'><v>%3$s</v></c><c r='B%1$d'><v>%4$s</v></c></row>"
                        .formatted(
                                i + 3,
                                timeOfDay ? 1 : 0,
                                timeOfDay ? 46_000.5 + i / 250.0 / 86_400 : i / 250.0,
                                Pulses.at(i) / 1000.0));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    private Path file(String name, byte[] bytes) throws IOException {
        return Files.write(folder.resolve(name), bytes);
    }

    @Test
    void aPackedTableIsReadAsThePlainOneIs() throws IOException {
        for (Path file : List.of(
                file("a.csv.gz", gzip(bytes(TABLE))),
                file(
                        "a.zip",
                        zip(
                                "../../Placeholder Patient/ecg.csv",
                                TABLE,
                                "__MACOSX/._ecg.csv",
                                "x",
                                "notes.txt",
                                "slept 7 hours")),
                file("a.xlsx", xlsx("", sheetRows(500, false))),
                file("a.XLSX", xlsx("", sheetRows(500, true))))) {
            Read read = Read.of(file);

            assertThat(Input.at(file).get(0).name()).isEqualTo("a");
            assertThat(read.info()).isEqualTo(new SignalInfo(250, List.of("II"), OptionalLong.empty(), true));
            Pulses.assertIn(read, 500);
            assertThat(read.warnings()).isEmpty();
        }
    }

    @Test
    void aZipMayHoldTheFilesOfOneRecord() throws IOException {
        Read read = Read.of(
                file("a.zip", zip("db/r.hea", "r 1 250 2\nr.dat 16 1/uV 16 0 1 0 0 II\n", "db/r.dat", "\1\0\2\0")));

        assertThat(read.lead(0)).containsExactly(1, 2);
    }

    @Test
    void aMessageNamesTheArchiveAndNotItsEntry() throws IOException {
        Path file = file("a.zip", zip("Placeholder.csv", TABLE + "2.0,1x\n2.004,1\n"));

        assertThatThrownBy(() -> Read.of(file))
                .hasMessageStartingWith(file + ": line 502")
                .hasMessageNotContaining("Placeholder");
    }

    @Test
    void aTruncatedGzipGivesWhatIsThere() throws IOException {
        byte[] packed = gzip(bytes(TABLE));

        Read read = Read.of(file("a.gz", Arrays.copyOf(packed, packed.length / 2)));

        assertThat(read.lead(0)).startsWith(Pulses.first(100));
        assertThat(read.warnings()).anyMatch(warning -> warning.contains("truncated"));
    }

    @Test
    void nothingUnpacksWithoutBound() throws IOException {
        String zeros = "0\n".repeat(17 << 20);
        for (Path file : List.of(
                file("a.gz", gzip(bytes(zeros))),
                file("a.zip", zip("a.csv", zeros)),
                file("a.xlsx", xlsx("", zeros)))) {
            assertThatThrownBy(() -> Read.of(file)).hasMessageContaining("unpacks to more than 32 MB");
        }
        assertThatThrownBy(() -> Read.of(file("b.gz", gzip(gzip(bytes(TABLE))))))
                .hasMessageContaining("another archive");
    }

    @Test
    void aZipOfSeveralRecordingsIsRefused() {
        assertThatThrownBy(() -> Read.of(file("a.zip", zip("a/ecg.csv", TABLE, "b/ecg.csv", TABLE))))
                .hasMessageContaining("2 recordings");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.xml | <?xml version="1.0"?><restingecgdata xmlns="x"> | Philips XML
            a.xml | <?xml version="1.0"?><other/>                   | neither HL7 aECG nor GE MUSE
            a.atc | ALIVE                                           | AliveCor ATC
            a.acq | 1234                                            | AcqKnowledge .acq
            a.wav | RIFF1234WAVEfmt                                 | WAV audio
            a.txt | {"data": [1, 2]}                                | JSON
            a.mat | MATLAB 7.3 MAT-file                             | version 7.3
            """)
    void aKnownFormatThatIsNotReadIsRefusedByItsName(String name, String content, String format) {
        assertThatThrownBy(() -> Read.of(file(name, bytes(content))))
                .hasMessageContaining(format)
                .hasMessageMatching(".*; (export|save) .*");
    }
}
