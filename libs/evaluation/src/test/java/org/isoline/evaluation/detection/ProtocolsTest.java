package org.isoline.evaluation.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.PWave;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.FittedRecords;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.annotation.Annotation;
import org.junit.jupiter.api.Test;

/** The scores of small cases that can be counted by eye. A sample is a millisecond. */
class ProtocolsTest {
    private static MarkedRecord marked(String name, String labels, long... marks) {
        List<Annotation> annotations = Arrays.stream(labels.split(" "))
                .map(label -> new Annotation(Long.parseLong(label.substring(1)), label.charAt(0)))
                .toList();
        // Each mark serves as an R and as a T end.
        List<Beat> beats = Arrays.stream(marks)
                .mapToObj(at -> new Beat(
                        new RWave(at, OptionalDouble.empty(), 1, at + 400),
                        new TEnd(
                                at,
                                OptionalLong.empty(),
                                OptionalLong.empty(),
                                new TEnd.Found(
                                        at,
                                        at,
                                        TEnd.Polarity.POSITIVE,
                                        0,
                                        OptionalDouble.empty(),
                                        OptionalDouble.empty()))))
                .toList();
        return new MarkedRecord(name, 1000, annotations, beats);
    }

    @Test
    void beatsMatchOneToOneWithin150Milliseconds() {
        MarkedRecord record = marked("a", "N1000 V2000 +2500 N3000", 990, 1010, 2150, 2500, 3151);
        assertThat(QrsProtocol.score(record, 0)).isEqualTo(new BeatScore(2, 1, 3));
    }

    @Test
    void flutterIsLeftOutEvenIfItNeverEnds() {
        MarkedRecord record = marked("a", "N1000 [1500 !1700 ]2500 N3000 [4000", 1000, 1700, 2000, 3000, 5000);
        assertThat(QrsProtocol.score(record, 0)).isEqualTo(new BeatScore(2, 0, 0));
    }

    @Test
    void theWorstRecordComesFirstAndEc57SkipsFiveMinutes() {
        ScoreTable table = QrsProtocol.byRecord(
                "",
                List.of(
                        marked("good", "N1000 N301000", 1000, 301000),
                        marked("poor", "N1000 N301000", 2000, 3000, 301000)));
        assertThat(ScoreTable.print(List.of(table), ScoreTable.Format.CSV))
                .containsSubsequence("poor", "good", "total");
        assertThat(table.figure(QrsProtocol.TOTAL, "Se %")).isEqualTo(75);
        assertThat(table.figure(QrsProtocol.TOTAL, "PPV %")).isEqualTo(60);
        assertThat(table.figure(QrsProtocol.TOTAL, "delay max s")).isEqualTo(0.4);
        assertThat(table.figure(QrsProtocol.EC57, "F1 %")).isEqualTo(100);
    }

    @Test
    void aTeleRecordingIsScoredOutsideItsMask() {
        TeleRecord tele = TeleRecord.of(List.of("0.5,1,1,0", "0.25,0,1,0", "1.5,1,0,1", "0,0,0,0", "0,1,1,0"));
        assertThat(tele.signal().microvolts()[0]).containsExactly(500, 250, 1500, 0, 0);
        assertThat(QrsProtocol.score(new MarkedRecord("", 500, tele.labels(), List.of()), 0))
                .isEqualTo(new BeatScore(0, 1, 0));
    }

    @Test
    void eachMarkIsComparedWithItsOwnLabelAndFibrillationWithItsRhythm() {
        List<Annotation> labels = new ArrayList<>(
                marked("", "(800 p850 )900 (960 N1000 )1050 p1850").labels());
        labels.add(new Annotation(2500, '+', "(AFIB"));
        List<MarkedRecord> records = List.of(
                new MarkedRecord("a", 1000, labels, List.of(beat(1000, true), beat(3000, true), beat(4000, false))));
        ScoreTable table = WaveProtocol.byMark("", records);
        assertThat(Stream.of("P onset", "P peak", "P end", "QRS onset", "QRS end")
                        .map(mark -> table.figure(mark, "mean ms")))
                .containsExactly(10.0, 5.0, -20.0, -10.0, -5.0);
        assertThat(table.figure("P peak", "Se %")).isEqualTo(50);
        assertThat(WaveProtocol.inFibrillation("", records).figure("a", "%")).isEqualTo(50);
    }

    private static Beat beat(long r, boolean withPWave) {
        return new Beat(
                new RWave(r, OptionalDouble.empty(), 1, r),
                new TEnd(
                        r,
                        OptionalLong.of(r - 50),
                        OptionalLong.of(r + 45),
                        new TEnd.Missing(TEnd.Reason.FLAT),
                        Optional.of(new PWave(r - 190, r - 145, r - 120, 140)).filter(wave -> withPWave),
                        BeatClass.Q));
    }

    @Test
    void theCommittedListDecidesWhatIsHeldOut() {
        assertThat(FittedRecords.OF_DETECTION.isHeldOut("mitdb", "101")).isFalse();
        assertThat(FittedRecords.OF_DETECTION.isHeldOut("mitdb", "100")).isTrue();
        assertThat(FittedRecords.OF_DETECTION.isHeldOut("ludb", "101")).isFalse();
        assertThat(FittedRecords.OF_DETECTION.isHeldOut("ludb", "2")).isTrue();
    }

    @Test
    void onlyABracketStraightAfterATIsAnEndAndTheDeviationsArePooledAndAveraged() {
        ScoreTable table = WaveProtocol.byRecord(
                "",
                Mark.T_END,
                List.of(
                        marked(
                                "a",
                                "t900 )1000 u1100 )1200 t1900 )2000 t2900 )3000 N3500 )3550",
                                1010,
                                1200,
                                2030,
                                3151),
                        marked("b", "t900 )1000 t1900 )2000", 900, 980, 1980)));
        assertThat(table.figure(WaveProtocol.TOTAL, "Se %")).isEqualTo(80);
        assertThat(table.figure("a", "mean ms")).isEqualTo(20);
        assertThat(table.figure(WaveProtocol.TOTAL, "mean ms")).isZero();
        assertThat(table.figure(WaveProtocol.TOTAL, "pooled SD ms")).isCloseTo(Math.sqrt(1800 / 3.0), within(1e-9));
        assertThat(table.figure(WaveProtocol.TOTAL, "record SD ms")).isCloseTo(Math.sqrt(200) / 2, within(1e-9));
    }
}
