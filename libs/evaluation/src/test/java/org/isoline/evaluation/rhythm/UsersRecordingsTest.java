package org.isoline.evaluation.rhythm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.PWave;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.block.Vectors;
import org.isoline.formats.Input;
import org.isoline.formats.ReferenceData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Recordings that 0.2.0 got wrong, with the results that come with them. */
class UsersRecordingsTest {
    private static AnalysedRecord analysed(String name) {
        return analysed(name, "monitor");
    }

    private static AnalysedRecord analysed(String name, String profile) {
        return AnalysedRecord.of(
                Input.at(ReferenceData.path("user-files/" + name + ".csv")).get(0), PipelineSpec.profile(profile));
    }

    private static double medianQtMs(AnalysedRecord record) {
        double[] all = record.beats().stream()
                .flatMap(beat -> beat.found().stream())
                .mapToDouble(TEnd.Found::qtMs)
                .toArray();
        return Vectors.median(all, 0, all.length);
    }

    @Test
    void aLowTWaveHasTheSameQtAtAnySamplingRate() {
        assertThat(medianQtMs(analysed("low_t_128"))).isCloseTo(medianQtMs(analysed("low_t_500")), within(20.0));
    }

    /** MIT-BIH 100 has an atrial premature beat at 5.68 s, and no other in this half minute. */
    @ParameterizedTest
    @ValueSource(strings = {"low_t_128", "low_t_500"})
    void aPrematureAtrialBeatIsFoundAtAnySamplingRate(String name) {
        AnalysedRecord record = analysed(name, "diagnostic");
        assertThat(record.beats())
                .filteredOn(beat -> beat.beatClass() == BeatClass.S)
                .singleElement()
                .satisfies(beat -> assertThat(beat.rSample() / record.rateHz()).isCloseTo(5.68, within(0.02)));
    }

    @ParameterizedTest
    @CsvSource({
        "starts_with_a_step, monitor,    11, 0.69",
        "starts_with_a_step, diagnostic, 11, 0.69",
        "starts_on_a_t_wave, monitor,    10, 0.55",
        "starts_on_a_t_wave, diagnostic, 10, 0.55"
    })
    void theStartOfARecordingIsNoBeat(String name, String profile, int beats, double firstSeconds) {
        AnalysedRecord record = analysed(name, profile);

        assertThat(record.beats()).hasSize(beats);
        assertThat(record.beats().get(0).rSample() / record.rateHz()).isCloseTo(firstSeconds, within(0.02));
    }

    @Test
    void theMarkStaysOnOneWaveWhereRAndSAreAlike() {
        AnalysedRecord record = analysed("r_and_s_alike");
        long[] r = record.beats().stream().mapToLong(TEnd::rSample).toArray();
        double squares = IntStream.range(2, r.length)
                .mapToDouble(i -> Math.pow((double) (r[i] - 2 * r[i - 1] + r[i - 2]), 2))
                .average()
                .orElseThrow();

        assertThat(1000 * Math.sqrt(squares) / record.rateHz()).isCloseTo(9, within(3.0));
    }

    @Test
    void aTWaveEndsBeforeTheNextPWaveBegins() {
        AnalysedRecord record = analysed("p_on_t");
        long lastEnd = 0;
        for (TEnd beat : record.beats()) {
            assertThat(beat.pWave().map(PWave::onsetSample).orElse(Long.MAX_VALUE))
                    .isGreaterThanOrEqualTo(lastEnd);
            lastEnd = beat.found().map(TEnd.Found::tEndSample).orElse(lastEnd);
        }
        assertThat(record.standing(Alert.Kind.LONG_QTC)).isEmpty();
    }

    @Test
    void neitherCalibrationPulsesNorAPulseWaveAreBeats() {
        AnalysedRecord calibrated = analysed("calibration_pulses");

        assertThat(calibrated.beats())
                .noneMatch(beat -> beat.beatClass() == BeatClass.N && beat.rSample() < 80 * calibrated.rateHz());
        assertThat(calibrated.vitals().get(100).rhythm()).isEqualTo(Rhythm.SINUS);
        assertThat(calibrated.standing(Alert.Kind.ST_CHANGE)).isEmpty();
        assertThat(analysed("pulse").vitals())
                .allMatch(vitals -> vitals.qtMs().isEmpty() && vitals.rhythm() == Rhythm.UNKNOWN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"monitor", "diagnostic"})
    void motionMakesNoEctopicBeats(String profile) {
        assertThat(analysed("sinus_on_swings", profile).beats())
                .extracting(TEnd::beatClass)
                .isSubsetOf(BeatClass.N, BeatClass.Q);
    }

    @ParameterizedTest
    @CsvSource({
        "fast_fibrillation,         VENTRICULAR_FIBRILLATION",
        "fibrillation_then_missing, VENTRICULAR_FIBRILLATION",
        "electrodes_off,            NO_ECG"
    })
    void theRightAlertStandsToTheEndAndNoAsystole(String name, Alert.Kind kind) {
        AnalysedRecord record = analysed(name);

        assertThat(record.standing(kind)).singleElement().matches(span -> span.to() == record.seconds());
        assertThat(record.standing(Alert.Kind.ASYSTOLE)).isEmpty();
    }
}
