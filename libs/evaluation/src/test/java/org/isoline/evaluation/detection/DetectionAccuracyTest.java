package org.isoline.evaluation.detection;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.FittedRecords;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.AnnotationFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the default methods' accuracy on real records. Those scored here were not used to fit the networks. */
class DetectionAccuracyTest {
    private static MarkedRecord marked(String record, String annotator, String profile, String... leads) {
        return MarkedRecord.of(
                record,
                WholeSignal.read(ReferenceData.path(record), leads),
                AnnotationFile.read(ReferenceData.path(record + "." + annotator)),
                PipelineSpec.profile(profile));
    }

    @ParameterizedTest
    @CsvSource({"diagnostic, 0 1", "diagnostic, 0", "monitor, 0"})
    void hardRecordsOfMitBihAreReadWellAndPromptly(String profile, String leads) {
        ScoreTable table = QrsProtocol.byRecord(
                "",
                Stream.of("105", "200", "228", "231")
                        .map(name -> marked("mitdb/" + name, "atr", profile, leads.split(" ")))
                        .toList());
        assertThat(table.figure(QrsProtocol.TOTAL, "Se %")).isGreaterThan(99.8);
        assertThat(table.figure(QrsProtocol.TOTAL, "PPV %")).isGreaterThan(99.7);
        assertThat(table.figure(QrsProtocol.TOTAL, "delay p95 s")).isLessThan(0.5);
        assertThat(table.figure(QrsProtocol.TOTAL, "delay max s")).isLessThan(2.5);
    }

    @ParameterizedTest
    @CsvSource({"0 1, 97", "0, 84"})
    void electrodeMotionAsStrongAsTheSignalCostsFewBeatsAndLowersTheirQuality(String leads, double f1Percent) {
        MarkedRecord record = marked("nstdb/118e00", "atr", "diagnostic", leads.split(" "));
        assertThat(QrsProtocol.score(record, 0).f1Percent()).isGreaterThan(f1Percent);
        // The noise starts after five minutes, and lasts for two.
        assertThat(meanQuality(record, 0, 300)).isGreaterThan(0.9);
        assertThat(meanQuality(record, 300, 420)).isLessThan(0.7);
    }

    private static double meanQuality(MarkedRecord record, int fromSecond, int toSecond) {
        return record.beats().stream()
                .filter(beat ->
                        beat.rSample() > fromSecond * record.rateHz() && beat.rSample() < toSecond * record.rateHz())
                .mapToDouble(beat -> beat.rWave().quality())
                .average()
                .orElseThrow();
    }

    /** These records were fitted on; their signal fades for seconds, or turns into flutter. */
    @ParameterizedTest
    @ValueSource(strings = {"116", "207", "208"})
    void noPauseOfFourSecondsIsInvented(String name) {
        List<Beat> beats = marked("mitdb/" + name, "atr", "monitor").beats();
        assertThat(beats)
                .hasSizeGreaterThan(1800)
                .allMatch(beat -> beat.rWave().rrMs().orElse(0) < 4000);
    }

    /** The network for R waves takes this patient's tall complexes in V4 for spikes. Alone, it finds every second one. */
    @Test
    void tallComplexesWithFlatTWavesAreAllFound() {
        assertThat(marked("rdb/ST0095", "ii", "monitor", "V4").beats()).hasSize(19);
        assertThat(marked("rdb/ST0095", "ii", "diagnostic").beats()).hasSize(19);
    }

    /** At 175 bpm the detector for narrow complexes knows the next beat before the frames have reached it. */
    @Test
    void noTEndLacksSignalInTheMiddleOfAFastRhythm() {
        List<Beat> beats = marked("rdb/AF0295", "ii", "monitor", "II").beats();

        assertThat(beats.subList(0, beats.size() - 1))
                .hasSizeGreaterThan(25)
                .noneMatch(beat -> beat.tEnd().outcome().equals(new TEnd.Missing(TEnd.Reason.NO_SIGNAL)));
    }

    @Test
    void tEndsOfTheQtDatabaseAreFound() throws IOException {
        assertEnds(heldOut("qtdb").map(name -> marked("qtdb/" + name, "q1c", "diagnostic")), 16, 36);
    }

    @Test
    void tEndsOfLudbAreFoundOnLeadTwoAlone() throws IOException {
        assertEnds(heldOut("ludb").map(name -> marked("ludb/" + name, "ii", "diagnostic", "ii")), 10, 30);
        // Record 109, in atrial fibrillation with hardly any T wave, has most of that error, and would hide the
        // others'.
        Stream<String> others = heldOut("ludb").filter(name -> !name.equals("109"));
        assertEnds(others.map(name -> marked("ludb/" + name, "ii", "diagnostic", "ii")), 10, 20);
    }

    private static Stream<String> heldOut(String database) throws IOException {
        try (Stream<Path> files = Files.list(ReferenceData.path(database))) {
            return files
                    .map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".hea"))
                    .map(name -> name.replace(".hea", ""))
                    .filter(name -> FittedRecords.OF_DETECTION.isHeldOut(database, name))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    private static void assertEnds(Stream<MarkedRecord> records, double meanMs, double pooledSdMs) {
        ScoreTable table = WaveProtocol.byRecord("", Mark.T_END, records.toList());
        assertThat(table.figure(WaveProtocol.TOTAL, "Se %")).isGreaterThan(97);
        assertThat(table.figure(WaveProtocol.TOTAL, "mean ms")).isBetween(-meanMs, meanMs);
        assertThat(table.figure(WaveProtocol.TOTAL, "pooled SD ms")).isLessThan(pooledSdMs);
    }
}
