package org.isoline.evaluation.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.isoline.dsp.Beat;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.BeatScore;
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
    void onlyABracketStraightAfterATIsAnEndAndTheDeviationsArePooledAndAveraged() {
        ScoreTable table = TEndProtocol.byRecord(
                "",
                List.of(
                        marked(
                                "a",
                                "t900 )1000 u1100 )1200 t1900 )2000 t2900 )3000 N3500 )3550",
                                1010,
                                1200,
                                2030,
                                3151),
                        marked("b", "t900 )1000 t1900 )2000", 900, 980, 1980)));
        assertThat(table.figure(TEndProtocol.TOTAL, "Se %")).isEqualTo(80);
        assertThat(table.figure("a", "mean ms")).isEqualTo(20);
        assertThat(table.figure(TEndProtocol.TOTAL, "mean ms")).isZero();
        assertThat(table.figure(TEndProtocol.TOTAL, "pooled SD ms")).isCloseTo(Math.sqrt(1800 / 3.0), within(1e-9));
        assertThat(table.figure(TEndProtocol.TOTAL, "record SD ms")).isCloseTo(Math.sqrt(200) / 2, within(1e-9));
    }
}
