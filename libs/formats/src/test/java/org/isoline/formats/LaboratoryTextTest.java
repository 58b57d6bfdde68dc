package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The text that laboratories' programs, straps and sketches write. */
class LaboratoryTextTest {
    private static final int LENGTH = 1000;
    private static final float[] ECG = Pulses.first(LENGTH);

    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("ecg.txt"), text);
    }

    private static void assertEcg(Read read, double rateHz, String... leads) {
        assertThat(read.info().rateHz()).isEqualTo(rateHz);
        assertThat(read.info().leads()).containsExactly(leads);
        assertThat(read.indices()).isEqualTo(LongStream.range(0, LENGTH).toArray());
        Pulses.assertIn(read, LENGTH);
    }

    static String acqKnowledge(String headings, String counts, int length, IntFunction<Object> row) {
        return "C:\\Placeholder Patient.acq\n4 msec/sample\n2 channels\nRSP100C\nVolts\nECG (.5 - 35 Hz)\nmV\n"
                + headings + "\n" + counts + Pulses.rows(length, row);
    }

    static String labChart(double day, String range, int length, IntFunction<Object> row) {
        return "Interval=\t0.004 s\nExcelDateTime=\t" + day
                + "\t01/01/26 10:00:00\nTimeFormat=\tStartOfBlock\nDateFormat=\t\n"
                + "ChannelTitle=\tBP\tECG\nRange=\t10.000 V\t" + range
                + "\nUnitName=\tmmHg\t*\nTopValue=\t200.0\t*\nBottomValue=\t0.0\t*\n"
                + Pulses.rows(length, row);
    }

    private static String seconds(int sample) {
        return String.format(Locale.ROOT, "%.3f", sample / 250.0);
    }

    @Test
    void acqKnowledgesRowOfCountsIsNoSample() throws IOException {
        for (String text : List.of(
                acqKnowledge(
                        "min\tCH1\tCH2\t",
                        "\t1000\t1000\t\n",
                        LENGTH,
                        i -> (float) (i / 15000.0) + "\t0.5\t" + Pulses.millivolts(i) + "\t"),
                acqKnowledge(
                        "sec,CH1,CH2,",
                        ",1000 samples,1000 samples,\n",
                        LENGTH,
                        i -> seconds(i) + ",0.5," + Pulses.millivolts(i)),
                acqKnowledge(
                        "CH1\tCH2",
                        "90000\t90000\n",
                        LENGTH,
                        i -> "0,5\t" + Pulses.millivolts(i).replace('.', ',')),
                acqKnowledge("milliSec\tCH1\tCH2", "", LENGTH, i -> 4 * i + "\t0.5\t" + Pulses.millivolts(i)))) {
            Read read = Read.of(file(text));

            assertEcg(read, 250, "ECG (.5 - 35 Hz)");
            assertThat(read.warnings()).isEmpty();
        }
    }

    @Test
    void aCountAboveOneColumnIsNoSample() throws IOException {
        Read read = Read.of(file(LENGTH + "\n" + Pulses.rows(LENGTH, Pulses::at)), flags -> flags.withRate(250));

        assertEcg(read, 250, "signal0");
    }

    @Test
    void labChartsHeaderGivesRateNamesAndUnits() throws IOException {
        for (IntFunction<Object> row : List.<IntFunction<Object>>of(
                i -> seconds(i) + "\t90.5\t" + Pulses.millivolts(i) + (i % 400 == 0 ? "\t#* dose 2, 5" : ""),
                i -> "90.5\t" + Pulses.millivolts(i),
                i -> seconds(i) + "\tNaN\t" + Pulses.millivolts(i),
                i -> (seconds(i) + "\t01/01/2026\t90.5\t" + Pulses.millivolts(i)).replace('.', ','))) {
            Read read = Read.of(file(labChart(46_000, "2.000 mV", LENGTH, row)));

            assertEcg(read, 250, "ECG");
            assertThat(read.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"60, 15000, 0", "0, 3750, 1"})
    void labChartsBlocksAreOneRecordingWithAGap(double laterSeconds, long secondStart, int warnings)
            throws IOException {
        Read read =
                Read.of(file(labChart(46_000, "2.000 mV", LENGTH, i -> seconds(i) + "\t90.5\t" + Pulses.millivolts(i))
                        + labChart(
                                46_000 + laterSeconds / 86_400,
                                "2000 µV",
                                LENGTH,
                                i -> seconds(i) + "\t90.5\t" + Pulses.at(i))));

        assertThat(read.indices())
                .isEqualTo(LongStream.concat(
                                LongStream.range(0, LENGTH), LongStream.range(secondStart, secondStart + LENGTH))
                        .toArray());
        read.assertLead(
                0,
                IntStream.range(0, 2 * LENGTH)
                        .mapToDouble(i -> Pulses.at(i % LENGTH))
                        .toArray(),
                1e-3);
        assertThat(read.warnings()).hasSize(warnings);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "RSP100C",
                "ECG Impedance",
                "ECG_Rate",
                "Digital Channel 0 (D11)",
                "Not Used",
                "ECG_R_Onsets",
                "Atmung"
            })
    void aColumnThatIsNamedAsSomethingElseIsNoLead(String name) throws IOException {
        Read read = Read.of(file("time," + name + " (uV),ch1 (uV)\n"
                + Pulses.rows(LENGTH, i -> seconds(i) + "," + Pulses.at(i + 9) + "," + Pulses.at(i))));

        assertEcg(read, 250, "ch1");
    }

    @Test
    void columnsWithoutNamesMustLookLikeAnEcg() throws IOException {
        Path file = file(Pulses.rows(
                LENGTH,
                i -> Math.round(500 * Math.sin(i / 150.0)) + " 0 " + i / 100 % 2 + " " + Pulses.at(i) + " " + i % 256));

        Read read = Read.of(file, flags -> flags.withRate(250).withUnit(Unit.MICROVOLT));

        assertEcg(read, 250, "signal3");
        assertThat(read.warnings())
                .singleElement()
                .asString()
                .contains("0 is too slow", "1 is constant", "2 is digital", "4 is a counter", "--leads");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\u2212", "\u2013", "\u2010", "\uff0d", "\u200e\u2212"})
    void aTypographicMinusDoesNotSplitADecimalComma(String minus) throws IOException {
        String header =
                "Namn,Placeholder\nEnhet,\"Watch6,2\"\nSamplingsfrekvens,512 hertz\n\nAvledning,Avledning I\nEnhet,µV\n\n";

        Read read = Read.of(file(header
                + Pulses.rows(
                        LENGTH,
                        i -> String.format(Locale.ROOT, "%,d", Pulses.at(i))
                                        .replace(',', '\u00a0')
                                        .replace("-", minus) + ",000")));

        assertEcg(read, 512, "I");
    }

    @Test
    void aWatchsValuesThatASpreadsheetHasSplitAreRefused() throws IOException {
        Path file = file("Messrate;512 hertz\nAbleitung;Ableitung I\nEinheit;µV\n"
                + Pulses.rows(LENGTH, i -> Pulses.at(i) + ";125"));

        assertThatThrownBy(() -> Read.of(file)).hasMessageContaining("split at the decimal comma");
    }

    @Test
    void aLaterBlocksHeaderIsNoSampleEvenIfTheProgramIsNotKnown() throws IOException {
        Path file = file(("Interval=\t0.004 s\nExcelDateTime=\t46000.5\n"
                        + Pulses.rows(LENGTH, i -> seconds(i) + "\t" + Pulses.at(i)))
                .repeat(2));

        assertThatThrownBy(() -> Read.of(file, flags -> flags.withUnit(Unit.MICROVOLT)))
                .hasMessageContaining("line 1003");
    }

    static Stream<String> longRows() {
        return Stream.of(
                Pulses.joined(LENGTH, ",", Pulses::at),
                Pulses.joined(LENGTH, ";", i -> Pulses.at(i) + ",0") + ";\n",
                Pulses.joined(LENGTH, " ", i -> Pulses.at(i) + ".0"),
                "[" + Pulses.joined(LENGTH, ", ", Pulses::at) + "]",
                "\"" + Pulses.joined(LENGTH, ",", Pulses::at) + "\"",
                "Placeholder Patient\t" + Pulses.joined(LENGTH, "\t", Pulses::at),
                "," + Pulses.joined(LENGTH, ",", i -> i) + "\n0," + Pulses.joined(LENGTH, ",", Pulses::at),
                "id,heart_rate,waveform_samples\nPlaceholder,74,[" + Pulses.joined(LENGTH, "  ", Pulses::at) + "]",
                "id;values;note\n7;" + Pulses.joined(LENGTH, " ", Pulses::at) + ";at rest",
                "id,age,values\n7,50," + Pulses.joined(LENGTH, ",", Pulses::at));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("longRows")
    void aRecordingMayLieInOneRowOrInOneCell(String text) throws IOException {
        Read read = Read.of(file(text), flags -> flags.withRate(250).withUnit(Unit.MICROVOLT));

        assertThat(read.info().leads()).singleElement().asString().doesNotContain("Placeholder");
        assertThat(read.lead(0)).isEqualTo(ECG);
    }

    @Test
    void longRowsMayGiveTheirRateUnitAndNames() throws IOException {
        String signal = Pulses.joined(LENGTH, ",", Pulses::at);

        assertEcg(
                Read.of(file("date,frequency,wearposition,signal\n\"2026-01-01 10:00:00\",300,1,\"" + signal + "\"\n")),
                300,
                "signal");
        assertEcg(
                Read.of(file("time," + Pulses.joined(LENGTH, ",", LaboratoryTextTest::seconds) + "\nII (uV)," + signal
                        + "\nV5 (uV)," + signal)),
                250,
                "II",
                "V5");
    }

    @ParameterizedTest
    @CsvSource({"V1 (mV), 0.100-", "V1, (0.100)", "ECG 2 (mV), 0.100 mV"})
    void aLeadOfUnreadableCellsIsRefusedUnlessOtherLeadsAreChosen(String heading, String cell) throws IOException {
        Path file = file("time (ms),II (mV)," + heading + "\n"
                + Pulses.rows(LENGTH, i -> 4 * i + "," + Pulses.millivolts(i) + "," + cell));

        assertThatThrownBy(() -> Read.of(file, flags -> flags.withUnit(Unit.MILLIVOLT)))
                .isInstanceOf(FormatException.class)
                .hasMessageContainingAll("line 2", "column 3");
        assertEcg(Read.of(file, flags -> flags.withLeads(List.of("II"))), 250, "II");
    }

    @Test
    void severalRecordingsInCellsAreNotRunTogether() throws IOException {
        String row = "300,1,\"" + Pulses.joined(3000, ",", Pulses::at) + "\"\n";

        Read read = Read.of(file("frequency,wearposition,signal\n" + row + row));

        assertThat(read.indices()).hasSize(6000).endsWith(3000 + 11 * 300 + 2999);
        assertThat(read.warnings()).singleElement().asString().contains("2 recordings");
    }

    /** Each packet has even times of its own, and is stamped early or late as a whole. */
    @ParameterizedTest
    @CsvSource({"73, 3, %.6f", "73, 40, %.6f", "73, 100, %.6f", "73, 40, %.0f", "16, 15, %.3f", "4, 10, %.3f"})
    void jitterBetweenPacketsIsNoGapButALostPacketIs(int packet, double jitterMs, String format) throws IOException {
        double[] late = new Random(packet).doubles(6000, -jitterMs, jitterMs).toArray();
        int lost = 10 * Math.max(packet, 73);
        String rows = IntStream.range(0, 6000)
                .filter(i -> i / packet * packet < lost || i / packet * packet >= lost + 73)
                .mapToObj(i -> String.format(
                        Locale.ROOT, format + ";%d", 1000 + i * 1000 / 130.0 + late[i / packet], Pulses.at(i)))
                .collect(Collectors.joining("\n"));

        Read read = Read.of(file("timestamp [ms];ecg [uV]\n" + rows));

        long[] indices = read.indices();
        assertThat(read.info().rateHz()).isEqualTo(130);
        assertThat(IntStream.range(1, indices.length).filter(i -> indices[i] != indices[i - 1] + 1))
                .hasSize(1);
        assertThat((double) indices[indices.length - 1]).isCloseTo(5999, within(1 + 2 * jitterMs * 0.13));
        assertThat(read.warnings()).isEmpty();
    }

    @Test
    void packetsThatComeTwiceDoNotPassForJitter() throws IOException {
        Read read = Read.of(file("time,ecg [uV]\n"
                + Pulses.rows(6000, i -> seconds(i - i / 300 * 20) + "," + Pulses.at(i))));

        assertThat(read.warnings()).anyMatch(warning -> warning.contains("repeated"));
    }

    @Test
    void timesThatGrowCoarseShiftNothingByMoreThanTheirRounding() throws IOException {
        Read read = Read.of(file("time,ecg [uV]\n"
                + Pulses.rows(56_000, i -> String.format(Locale.ROOT, i < 51_000 ? "%.3f,1" : "%.2f,1", i / 360.0))));

        assertThat(read.indices()[55_999]).isBetween(55_999L, 56_001L);
    }

    @ParameterizedTest
    @CsvSource({"500, 250, 1", "250.4, 250, 1", "250, 250, 0"})
    void aStatedRateThatTheTimesContradictIsNotTakenInSilence(String stated, double rateHz, int warnings)
            throws IOException {
        Read read = Read.of(file("Sampling rate: " + stated + " Hz\ntime,ECG (uV)\n"
                + Pulses.rows(LENGTH, i -> seconds(i) + "0001," + Pulses.at(i))));

        assertEcg(read, rateHz, "ECG");
        assertThat(read.warnings()).hasSize(warnings).allMatch(warning -> warning.endsWith("--rate " + stated));
    }

    @ParameterizedTest
    @CsvSource({
        "Fs: 250.3790161980266123, 250.3790161980266123",
        "fs = 2.5e+02, 250",
        "Sample interval: 2.777778 ms, 360"
    })
    void aRateMayBeSpeltInManyWays(String setting, double rateHz) throws IOException {
        assertEcg(Read.of(file(setting + "\nUnit: mV\n" + Pulses.rows(LENGTH, Pulses::millivolts))), rateHz, "signal0");
    }

    @ParameterizedTest
    @ValueSource(strings = {" # stood up", "#1", "\t// it's \"odd", " % lead moved", ",stood up", ",#* dose"})
    void aRowMayEndInAComment(String comment) throws IOException {
        assertEcg(
                Read.of(file("time,ECG (uV)\n"
                        + Pulses.rows(LENGTH, i -> seconds(i) + "," + Pulses.at(i) + (i % 300 == 0 ? comment : "")))),
                250,
                "ECG");
        assertEcg(
                Read.of(
                        file("ECG (uV)\n" + Pulses.rows(LENGTH, i -> Pulses.at(i) + (i % 300 == 7 ? comment : ""))),
                        flags -> flags.withRate(250)),
                250,
                "ECG");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%d",
                "ECG:%d",
                "ecg = %d",
                "Raw: %d, LO+: 0, LO-: 0",
                "BPM:70,ECG:%d",
                "Signal: %d Pulse: 70",
                ">ecg:%d\n>temp:36.5",
                "ECG %d",
                "Value:%d\tBPM:70"
            })
    void aSketchMayLabelItsValuesAndMarkALeadThatIsOff(String row) throws IOException {
        Path file = file("Starting\n"
                + Pulses.rows(LENGTH, i -> i / 100 == 4 ? "!" : String.format(Locale.ROOT, row, Pulses.at(i))));
        float[] expected = ECG.clone();
        Arrays.fill(expected, 400, 500, Float.NaN);

        Read read = Read.of(file, flags -> flags.withRate(250));

        assertThat(read.info().leads()).hasSize(1);
        assertThat(read.lead(0)).isEqualTo(expected);
    }

    @Test
    void aSerialMonitorsTimesGiveTheRate() throws IOException {
        Read read = Read.of(file(Pulses.rows(LENGTH, i -> "10:00:0" + seconds(i) + " -> ECG:" + Pulses.at(i))));

        assertEcg(read, 250, "ECG");
    }

    @Test
    void aColumnWithAUnitOfTimeIsTheTimeInAnyLanguage() throws IOException {
        assertEcg(
                Read.of(file("ido_arduino_ms,valor_ADC\n" + Pulses.rows(LENGTH, i -> 1 + 4 * i + "," + Pulses.at(i)))),
                250,
                "valor_ADC");
    }

    @Test
    void aShimmerExportOpensAsItIs() throws IOException {
        String header = """
                "sep=\t"
                S_C3D4_Timestamp_Unix_CAL\tS_C3D4_Accel_LN_X_CAL\tS_C3D4_Gyro_X_CAL\tS_C3D4_ECG_EMG_Status1_CAL\tS_C3D4_ECG_LL-RA_24BIT_CAL\tS_C3D4_ECG_RESP_24BIT_CAL\t
                ms\tm/(s^2)\tdeg/s\tno_units\tmV\tmV\t
                """;

        Read read = Read.of(file(header
                + Pulses.rows(
                        LENGTH,
                        i -> 1.7e12 + i * 1000 / 512.0 + "\t9.8\t0.1\t128.0\t" + Pulses.millivolts(i) + "\t0.5\t")));

        assertEcg(read, 512, "LL-RA");
        assertThat(read.warnings()).isEmpty();
    }
}
