package org.isoline.formats.wfdb;

import static java.lang.Float.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.isoline.formats.FormatException;
import org.isoline.formats.Read;
import org.isoline.formats.SignalInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WfdbTest {
    @TempDir
    Path folder;

    private Path header(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name + ".hea"), text.replace(";", "\r\n"));
    }

    private void signalFile(String name, int... counts) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(2 * counts.length).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(counts).forEach(count -> bytes.putShort((short) count));
        Files.write(folder.resolve(name), bytes.array());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "r 1 250 3",
                "r 1 250",
                "r 1",
                "r 1 250 0",
                "r 1 250/360(5) 3 25:61:00 31/02/0000",
                "r.mat 1 250 3 05-Feb-2020 11:39",
                "r 1 250 11:39:00",
                "\ufeffr 1 2.5e2 3"
            })
    void anOddRecordLineIsNoReasonToRefuse(String line) throws IOException {
        signalFile("r.dat", 110, -32768, 90);

        Read read = Read.of(header("r", line + ";r.dat 16 10(100)/mV 16 0 110 -32568 0 ECG lead II"));

        assertThat(read.info()).isEqualTo(new SignalInfo(250, List.of("II"), OptionalLong.of(3), true));
        assertThat(read.lead(0)).containsExactly(1000, NaN, -1000);
        assertThat(read.warnings()).isEmpty();
    }

    @Test
    void aTruncatedFileGivesWhatIsThere() throws IOException {
        signalFile("r.dat", 1, 2, 3, 4, 5);

        Read read = Read.of(header("r", "r 2 250 1000000000;r.dat 16 1/uV 16 0 1 9 0 I;r.dat 16 1/uV 16 0 2 9 0 II"));

        assertThat(read.lead(1)).containsExactly(2, 4);
        assertThat(read.info().length()).hasValue(2);
        assertThat(read.warnings()).singleElement().asString().contains("r.dat", "after 2 of its 1000000000 frames");
    }

    @Test
    void aWrongChecksumNamesItsLead() throws IOException {
        signalFile("r.dat", 1, 2, 3, 4);

        Read read = Read.of(header("r", "r 2 250 2;r.dat 16 1/uV 16 0 1 4 0 I;r.dat 16 1/uV 16 0 2 7 0 V5"));

        assertThat(read.lead(1)).containsExactly(2, 4);
        assertThat(read.warnings()).singleElement().asString().contains("checksum of V5 differs");
    }

    @Test
    void aGainOfNothingIsTakenAs200AndMarked() throws IOException {
        signalFile("r.dat", 200);

        Read read = Read.of(header("r", "r 1 250 1;r.dat 16 0"));

        assertThat(read.lead(0)).containsExactly(1000);
        assertThat(read.info().calibrated()).isFalse();
    }

    @Test
    void segmentsMayDifferInGainUnitAndSignals() throws IOException {
        signalFile("a.dat", 1, 2);
        signalFile("b.dat", 30, 40);
        header("layout", "layout 2 100 0;~ 0 1/mV 16 0 0 0 0 I;~ 0 1/mV 16 0 0 0 0 II");
        header("a", "a 1 100 2;a.dat 16 2/mV 16 0 0 0 0 II");
        header("b", "b 2 100 1;b.dat 16 10/uV 16 0 0 0 0 II;b.dat 16 10(20)/mV 16 0 0 0 0 I");

        Read read = Read.of(header("r", "r/6 2 100 5013;layout 0;a 2;~ 5000;lost 5;b 1;~ 5"));

        assertThat(read.indices()).containsExactly(0, 1, 5007, 5012);
        assertThat(read.lead(0)).containsExactly(NaN, NaN, 2000, NaN);
        assertThat(read.lead(1)).containsExactly(500, 1000, 3, NaN);
        assertThat(read.warnings()).singleElement().asString().contains("lost.hea", "5 frames are a gap");
    }

    @Test
    void anotherSignalComesOnlyWhenAskedFor() throws IOException {
        signalFile("r.dat", 120, 5);
        Path record = header("r", "r 2 250 1;r.dat 16 1/mmHg 16 0 0 0 0 ABP;r.dat 16 1 16 0 0 0 0 RESP");

        assertThatThrownBy(() -> Read.of(record)).hasMessageContaining("no ECG channel, only ABP, RESP");
        assertThatThrownBy(() -> Read.of(record, flags -> flags.withLeads(List.of("2"))))
                .hasMessageContaining("an index from 0 to 1");
        Read read = Read.of(record, flags -> flags.withLeads(List.of("abp")));
        assertThat(read.lead(0)).containsExactly(120);
        assertThat(read.info().calibrated()).isFalse();
    }

    @Test
    void aRateOutsideThePipelinesNeedsResampling() throws IOException {
        signalFile("r.dat", IntStream.generate(() -> 7).limit(80).toArray());
        Path record = header("r", "r 1 8000 80;r.dat 16 1/uV");

        assertThatThrownBy(() -> Read.of(record)).hasMessageContaining("pass --resample 1000");
        Read read = Read.of(record, flags -> flags.resampledTo(500));
        assertThat(read.info().rateHz()).isEqualTo(500);
        assertThat(read.lead(0)).containsExactly(7, 7, 7, 7, 7);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            r 2000000000 250 1;r.dat 16          | number of signals is 2000000000
            r 1 250 999999999999999999;r.dat 16  | length is 999999999999999999
            r 1 250 1;r.dat 16x2000000000        | samples a frame
            r/2000000000 1 250 1;a 1             | number of segments
            r 1 1e12 1;r.dat 16                  | cannot be an ECG's rate
            r 1 0 1;r.dat 16                     | not above 0
            r 2 250 1;r.dat 16                   | announces 2 signals, but describes 1
            r 1 250 1;r.dat 17                   | format 17 of signal 0 is unknown
            r 1 250 1;r.dat 516                  | is not the FLAC stream
            r 2 250 1;r.dat 16;r.dat 212         | different formats
            r 1 250 1;gone.dat 16                | gone.dat is missing
            r 1 250 1;r.dat 16+999999            | holds no samples
            r 1 250 99999999999;~ 0              | holds no samples
            r/1 1 250 1;r 1                      | no other signal
            """)
    void aBadHeaderIsRefusedWithItsCause(String text, String cause) throws IOException {
        signalFile("r.dat", 1, 2);
        Path record = header("r", text);

        assertThatThrownBy(() -> Read.of(record))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }
}
