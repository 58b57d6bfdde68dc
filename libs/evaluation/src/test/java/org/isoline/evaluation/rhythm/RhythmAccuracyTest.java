package org.isoline.evaluation.rhythm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.Input;
import org.isoline.formats.ReferenceData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rhythm step on held-out patients, against the cardiologists' and the experts' labels. */
class RhythmAccuracyTest {
    private static final PipelineSpec MONITOR = PipelineSpec.profile("monitor");

    private final Databases heldOut = new Databases(ReferenceData::path, false);

    private static AnalysedRecord analysed(String record) {
        return AnalysedRecord.of(Input.at(ReferenceData.path(record)).get(0), MONITOR);
    }

    @Test
    void fibrillationIsRedInTimeAndStaysSo() {
        ScoreTable episodes = FibrillationProtocol.episodes(heldOut, MONITOR);

        assertThat(episodes.figure("both", "red in time %")).isGreaterThanOrEqualTo(90);
        assertThat(episodes.figure("both", "later time red %")).isGreaterThanOrEqualTo(92);
        assertThat(episodes.figure("both", "later time as fibrillation %")).isGreaterThanOrEqualTo(80);
    }

    @ParameterizedTest
    @CsvSource({"nstdb/118e00", "nstdb/em", "mitdb/105"})
    void electrodeMotionIsNoFibrillation(String record) {
        assertThat(analysed(record).standing(Alert.Kind.VENTRICULAR_FIBRILLATION))
                .isEmpty();
    }

    /** This patient's QT is about 400 ms. The first beats have no others to show how noisy this stretch is. */
    @Test
    void aRecordingThatBeginsInNoiseGetsNoImpossibleQt() {
        float[] lead = WholeSignal.read(ReferenceData.path("mitdb/105"), "1").microvolts()[0];
        WholeSignal part = WholeSignal.oneLead(360, Arrays.copyOfRange(lead, 1200 * 360, 1210 * 360));

        assertThat(AnalysedRecord.of("105", part, true, List.of(), MONITOR).beats())
                .hasSizeGreaterThan(10)
                .allMatch(beat -> beat.found().stream().allMatch(found -> found.qtMs() > 250));
    }

    @Test
    void patchRecordingsGetTheCommitteesRhythms() {
        List<ScoreTable> tables = RhythmProtocol.patch(heldOut, MONITOR);

        assertThat(tables.get(0).figure("mean of ten", "F1 %")).isGreaterThanOrEqualTo(62);
        assertThat(tables.get(0).figure("any block", "F1 %")).isGreaterThanOrEqualTo(78);
        assertThat(tables.get(1).figure("sinus called sinus", "%")).isGreaterThanOrEqualTo(80);
    }

    @Test
    void aRunnerHasNoEctopy() {
        ScoreTable classes = ExerciseProtocol.classes(heldOut, MONITOR);

        assertThat(classes.figure("treadmill", "S or V %")).isLessThanOrEqualTo(2);
        assertThat(classes.figure("qtdb sel3xx", "S or V %")).isLessThanOrEqualTo(2);
    }

    @Test
    void ectopicBeatsGetTheirClass() {
        ScoreTable classes = BeatClassProtocol.run(heldOut, MONITOR).get(0);

        assertThat(classes.figure("mitdb DS2", "V Se %")).isGreaterThanOrEqualTo(95);
        assertThat(classes.figure("mitdb DS2", "V PPV %")).isGreaterThanOrEqualTo(95);
        assertThat(classes.figure("svdb", "V Se %")).isGreaterThanOrEqualTo(88);
        assertThat(classes.figure("svdb", "V PPV %")).isGreaterThanOrEqualTo(85);
        assertThat(classes.figure("svdb", "S Se %")).isGreaterThanOrEqualTo(70);
        assertThat(classes.figure("svdb", "S PPV %")).isGreaterThanOrEqualTo(65);
    }

    @ParameterizedTest
    @CsvSource({"mitdb/102", "mitdb/217"})
    void beatsArePacedEvenIfTapeHasBlurredTheirPulses(String record) {
        assertThat(BeatClassProtocol.score(analysed(record), BeatClass.P, "/f").ppvPercent())
                .isGreaterThan(95);
        assertThat(BeatClassProtocol.score(analysed(record), BeatClass.P, "/").sensitivityPercent())
                .isGreaterThan(85);
    }

    @Test
    void everyStReadingIsWithinItsToleranceInRecordedNoiseToo() {
        ScoreTable shifts = StProtocol.shifts(heldOut, MONITOR);

        for (String noise : new String[] {"none", "bw", "ma"}) {
            assertThat(shifts.figure(noise, "within 20 uV or 10 %, in %")).isEqualTo(100);
        }
    }

    @ParameterizedTest
    @CsvSource({"alarms/b495l, 16", "alarms/b708s, 14"})
    void pulsesThatAMonitorsFilterMakesRingAreNoBeats(String name, int complexesFrom72To86Seconds) {
        // The counts are model-labelled, from a plot. Each record has about as many pulses there.
        AnalysedRecord record = analysed(name);

        assertThat(record.beats().stream().map(beat -> beat.rSample() / record.rateHz()))
                .filteredOn(seconds -> seconds > 72 && seconds < 86)
                .hasSizeBetween(complexesFrom72To86Seconds, complexesFrom72To86Seconds + 1);
    }

    @Test
    void theNoiseInAFastAdultRhythmIsNoInfantsHeart() {
        // The cardiologists have labelled 2,980 beats.
        assertThat(analysed("mitdb/203").beats()).hasSizeBetween(2950, 3010);
    }

    @ParameterizedTest
    @CsvSource({"mitdb/103, 70", "mitdb/117, 51", "mitdb/121, 62", "mitdb/123, 49"})
    void aSinusRhythmPlayedAtAnInfantsRateIsNoVentricularTachycardia(String record, double bpm) {
        WholeSignal adult = WholeSignal.read(ReferenceData.path(record));
        float[][] start = Stream.of(adult.microvolts())
                .map(lead -> Arrays.copyOf(lead, (int) (200 * adult.rateHz())))
                .toArray(float[][]::new);
        List<BeatClass> classes = new ArrayList<>();
        List<Alert.Kind> alerts = new ArrayList<>();

        new WholeSignal(adult.rateHz() * 220 / bpm, start).stream(MONITOR, new Pipeline.Listener() {
            @Override
            public void tEnd(TEnd beat) {
                classes.add(beat.beatClass());
            }

            @Override
            public void alert(Alert alert) {
                alerts.add(alert.kind());
            }
        });

        assertThat(alerts).contains(Alert.Kind.TACHYCARDIA).doesNotContain(Alert.Kind.VENTRICULAR_TACHYCARDIA);
        assertThat(classes).filteredOn(BeatClass.N::equals).hasSizeGreaterThan(classes.size() * 3 / 4);
    }

    @Test
    void anEvenTremorInTheSecondLeadIsNoRapidHeart() {
        // Its 1,860 normal beats lie beside an oscillation of 8 Hz, for minutes.
        AnalysedRecord record = analysed("mitdb/101");

        assertThat(BeatClassProtocol.score(record, BeatClass.N, "N").sensitivityPercent())
                .isGreaterThan(99);
        assertThat(record.standing(Alert.Kind.UNREADABLE, Alert.Kind.TACHYCARDIA))
                .isEmpty();
    }

    @Test
    void atrialFibrillationStandsWhileItIsLabelledAndNotBefore() {
        AnalysedRecord record = analysed("mitdb/202");
        List<Span> labelled = record.labelled("(AFIB");
        List<Span> raised = record.standing(Alert.Kind.ATRIAL_FIBRILLATION);

        assertThat(raised.get(0).from())
                .isBetween(labelled.get(0).from(), labelled.get(0).from() + 60);
        assertThat(labelled.get(labelled.size() - 1)).matches(last -> last.coveredBy(raised) > 0.85 * last.length());
    }

    @Test
    void theLabelsGiveTheEpisodesThatTheDatabaseLists() {
        // The marks of cu01 are at 3:34 and at its end.
        assertThat(analysed("cudb/cu01").labelled("["))
                .singleElement()
                .matches(episode -> (int) episode.from() == 214 && episode.to() > 508);
        assertThat(new Span(0, 10).coveredBy(List.of(new Span(8, 20), new Span(1, 4), new Span(3, 5))))
                .isEqualTo(6);
    }
}
