package org.isoline.dsp.rhythm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.isoline.dsp.Alert;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Episode;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Results;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.alerts.Rule;
import org.isoline.dsp.alerts.Rules;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Resumption;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Durable;
import org.isoline.dsp.value.BedChange;
import org.isoline.dsp.value.Event;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.simulator.TrueBeat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulated patients, whose true rhythms are known. No network was trained on the simulator. */
class EpisodesTest {
    private static final double RATE_HZ = 250;
    private static final String MONITOR = "profile=monitor";

    private static Patient patient() {
        return new Patient(3).rateHz(RATE_HZ).muscleUv(8).wanderUv(60);
    }

    /** This rhythm from 30 to 60 s, and sinus rhythm at 72 bpm around it. */
    private static float[][] between(Patient.Origin origin, double bpm) {
        return signal(
                patient()
                        .rhythm(seconds -> seconds >= 30 && seconds < 60 ? origin : Patient.Origin.SINUS)
                        .heartRateBpm(seconds -> seconds >= 30 && seconds < 60 ? bpm : 72),
                90);
    }

    private static float[][] signal(Patient patient, int seconds) {
        return patient.simulate().next((int) (seconds * RATE_HZ));
    }

    private static List<Alert.Kind> raised(Results results) {
        return results.alerts.stream().filter(Alert::raised).map(Alert::kind).toList();
    }

    private static void fill(float[][] signal, double from, double to, DoubleSupplier value) {
        for (float[] lead : signal) {
            for (int i = (int) (from * RATE_HZ); i < to * RATE_HZ; i++) {
                lead[i] = (float) value.getAsDouble();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "WENCKEBACH,          80, WENCKEBACH,                   AV_BLOCK",
        "MOBITZ_II,           80, HIGH_DEGREE_AV_BLOCK,         AV_BLOCK",
        "COMPLETE_BLOCK,      38, HIGH_DEGREE_AV_BLOCK,         AV_BLOCK",
        "ATRIAL_FLUTTER,      73, ATRIAL_FLUTTER,               ATRIAL_FLUTTER",
        "ATRIAL_FIBRILLATION, 95, ATRIAL_FIBRILLATION,          ATRIAL_FIBRILLATION",
        "JUNCTIONAL,         175, SUPRAVENTRICULAR_TACHYCARDIA, SUPRAVENTRICULAR_TACHYCARDIA",
        "JUNCTIONAL,          45, JUNCTIONAL,                   BRADYCARDIA",
        "VENTRICULAR,         60, IDIOVENTRICULAR,              VENTRICULAR_RHYTHM",
        "VENTRICULAR,        160, VENTRICULAR_TACHYCARDIA,      VENTRICULAR_TACHYCARDIA"
    })
    void eachRhythmIsAnEpisodeFromWhereItBeganAndRaisesItsAlertOnce(
            Patient.Origin origin, double bpm, Episode.Kind kind, Alert.Kind alert) {
        Results results = Results.of(MONITOR, RATE_HZ, between(origin, bpm));

        List<Episode> own = results.episodes.stream()
                .filter(episode -> episode.kind() == kind)
                .toList();
        assertThat(own).as("%s", results.episodes).hasSize(1);
        assertThat(own.get(0).startSample() / RATE_HZ).isCloseTo(30, within(5.0));
        assertThat(own.get(0).endSample() / RATE_HZ).isCloseTo(60, within(5.0));
        assertThat(results.vitals.get(50).rhythm()).isEqualTo(kind.rhythm());
        assertThat(results.vitals.get(80).rhythm()).isEqualTo(Rhythm.SINUS);
        assertThat(raised(results)).containsOnlyOnce(alert);
    }

    /** Neither the regular intervals before it nor the contest with "unknown" may hold it back. */
    @ParameterizedTest
    @ValueSource(longs = {1, 4, 6, 8})
    void fibrillationAfterSinusRhythmIsNamedFromItsStartAndIsNoFlutter(long seed) {
        Patient patient = new Patient(seed)
                .rateHz(RATE_HZ)
                .muscleUv(8)
                .rhythm(seconds -> seconds >= 30 ? Patient.Origin.ATRIAL_FIBRILLATION : Patient.Origin.SINUS)
                .heartRateBpm(seconds -> seconds >= 30 ? 95 : 72);
        List<Episode> episodes = Results.of(MONITOR, RATE_HZ, signal(patient, 60)).episodes;
        Episode last = episodes.get(episodes.size() - 1);

        assertThat(last.kind()).isEqualTo(Episode.Kind.ATRIAL_FIBRILLATION);
        assertThat(last.startSample() / RATE_HZ).isCloseTo(30, within(5.0));
        assertThat(episodes).extracting(Episode::kind).doesNotContain(Episode.Kind.ATRIAL_FLUTTER);
    }

    /** Triangles in noise, without P waves, at 75 bpm and for half a minute at 30. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void equalIntervalsAreNoFibrillation(long seed) {
        Random random = new Random(seed);
        float[][] signal = new float[1][(int) (90 * RATE_HZ)];
        fill(signal, 0, 90, () -> 5 * random.nextGaussian());
        for (int r = 100; r + 10 < signal[0].length; r += r >= 5100 && r < 12600 ? 500 : 200) {
            for (int i = -10; i <= 10; i++) {
                signal[0][r + i] += 100 * (10 - Math.abs(i));
            }
        }

        assertThat(Results.of(MONITOR, RATE_HZ, signal).episodes)
                .extracting(Episode::kind)
                .isNotEmpty()
                .doesNotContain(Episode.Kind.ATRIAL_FIBRILLATION);
    }

    @Test
    void episodesCoverTheRecordingAndAPauseRunsFromBeatToBeatOrToTheEnd() {
        Simulation heart = patient()
                .heartRateBpm(seconds -> (seconds > 20 && seconds < 22.8) || seconds > 50 ? 0 : 72)
                .simulate();
        Results results = Results.of(MONITOR, RATE_HZ, heart.next((int) (70 * RATE_HZ)));
        List<Double> beats = heart.takeBeats().stream().map(TrueBeat::r).toList();
        int before = (int) beats.stream().filter(r -> r < 21 * RATE_HZ).count() - 1;

        assertThat(results.episodes)
                .extracting(Episode::kind)
                .containsExactly(Episode.Kind.SINUS, Episode.Kind.PAUSE, Episode.Kind.SINUS, Episode.Kind.PAUSE);
        assertThat(results.episodes.stream()
                        .mapToDouble(episode -> (double) episode.startSample())
                        .toArray())
                .containsExactly(
                        new double[] {0, beats.get(before), beats.get(before + 1), beats.get(beats.size() - 1)},
                        within(2.0));
        assertThat(results.episodes.get(3).endSample()).isEqualTo((long) (70 * RATE_HZ));
        assertThat(results.episodes.get(0).heartRateBpm()).hasValueCloseTo(72.0, within(1.0));
        assertThat(raised(results)).containsOnlyOnce(Alert.Kind.PAUSE, Alert.Kind.ASYSTOLE);
        assertThat(results.alerts)
                .filteredOn(alert -> alert.atSample() == 70 * RATE_HZ)
                .allMatch(alert -> alert.detail().equals(Optional.of(Alert.SIGNAL_ENDED)));
    }

    @Test
    void aRateThatClimbsSmoothlyStaysSinusAndItsTemplateKeepsItsWaves() {
        Results results = Results.of(
                "profile=exercise",
                RATE_HZ,
                signal(patient().variability(0.005).heartRateBpm(seconds -> Math.min(165, 70 + seconds)), 160));
        Template last = results.templates.get(results.templates.size() - 1);

        assertThat(results.episodes).extracting(Episode::kind).containsExactly(Episode.Kind.SINUS);
        assertThat(results.tEnds).extracting(TEnd::beatClass).containsOnly(BeatClass.N);
        assertThat(raised(results)).containsExactly(Alert.Kind.TACHYCARDIA);
        // The true QT is 285 ms, and the next P wave begins at 265 ms.
        assertThat(last.qtMs()).hasValueCloseTo(265.0, within(25.0));
        assertThat(last.pOnsetMs()).isPresent();
    }

    @Test
    void aLeadThatIsOffIsNoPause() {
        float[][] signal = signal(patient(), 60);
        fill(signal, 20, 28, () -> 0);

        assertThat(Results.of(MONITOR, RATE_HZ, signal).episodes)
                .extracting(Episode::kind)
                .contains(Episode.Kind.NOISE)
                .doesNotContain(Episode.Kind.PAUSE);
    }

    @ParameterizedTest
    @CsvSource({"SINUS, 72, NO_ECG, ASYSTOLE", "VENTRICULAR_FIBRILLATION, 0, ASYSTOLE, NO_ECG"})
    void aQuietLineAfterTheRailsIsNoEcgUnlessItMayFollowAShock(
            Patient.Origin origin, double bpm, Alert.Kind right, Alert.Kind wrong) {
        float[][] signal = between(origin, bpm);
        Random random = new Random(1);
        fill(signal, 50, 51, () -> 5000);
        fill(signal, 51, 51.5, () -> -5000);
        fill(signal, 51.5, 90, () -> 3 * random.nextGaussian());

        assertThat(raised(Results.of(MONITOR, RATE_HZ, signal))).contains(right).doesNotContain(wrong);
    }

    @ParameterizedTest
    @CsvSource({"default, ASYSTOLE", "ambulatory, NO_ECG"})
    void aRecordingThatBeginsWithAQuietLine(String alerts, Alert.Kind kind) {
        float[][] signal = signal(patient().heartRateBpm(seconds -> 0), 20);

        assertThat(raised(Results.of(MONITOR + ";alerts=" + alerts, RATE_HZ, signal)))
                .containsExactly(kind);
    }

    @ParameterizedTest
    @CsvSource({"VENTRICULAR_FIBRILLATION, 0, VENTRICULAR_FIBRILLATION", "VENTRICULAR, 170, VENTRICULAR_TACHYCARDIA"})
    void missingSamplesClearNoRedAlert(Patient.Origin origin, double bpm, Alert.Kind kind) {
        float[][] signal = between(origin, bpm);
        fill(signal, 45, 90, () -> Double.NaN);

        assertThat(Results.of(MONITOR, RATE_HZ, signal).alerts)
                .filteredOn(alert -> alert.kind() == kind && !alert.raised())
                .containsExactly(Alert.cutOff(kind, (long) (90 * RATE_HZ)));
    }

    @Test
    void twelveBeatsAMinuteHaveTheirRateAndTheirAlerts() {
        Results results = Results.of(
                MONITOR + ";alerts=default:asystoleSeconds=8",
                RATE_HZ,
                signal(patient().heartRateBpm(seconds -> seconds < 20 ? 70 : 12), 70));

        assertThat(results.vitals.get(60).heartRateBpm()).hasValueCloseTo(12.0, within(0.5));
        assertThat(raised(results))
                .contains(Alert.Kind.BRADYCARDIA, Alert.Kind.EXTREME_BRADYCARDIA)
                .doesNotContain(Alert.Kind.ASYSTOLE);
    }

    @Test
    void pulsesThatNoBeatFollowsAreAFailureToCapture() {
        Patient patient = patient()
                .variability(0)
                .heartRateBpm(seconds -> 70)
                .rhythm(seconds ->
                        seconds > 20 && seconds % 4 < 1 ? Patient.Origin.PACED_WITHOUT_CAPTURE : Patient.Origin.PACED);

        assertThat(Results.of(MONITOR, RATE_HZ, signal(patient, 40)).alerts)
                .filteredOn(alert -> alert.raised() && alert.kind() == Alert.Kind.PACER_NOT_CAPTURING)
                .singleElement()
                .matches(alert -> alert.atSample() > 20 * RATE_HZ);
    }

    @Test
    void aWalkingPatientIsNotCalledForHalfAMinuteOfTachycardia() {
        float[][] signal = between(Patient.Origin.SINUS, 160);

        assertThat(raised(Results.of(MONITOR, RATE_HZ, signal))).contains(Alert.Kind.TACHYCARDIA);
        assertThat(Results.of(MONITOR + ";alerts=ambulatory", RATE_HZ, signal).alerts)
                .isEmpty();
    }

    @Test
    void aStandingAlertIsJudgedAnewWhenItsLimitChanges() {
        List<Alert> alerts = new ArrayList<>();
        Output out = Output.of(chunk -> {}, event -> {
            if (event instanceof Event.OfAlert change) {
                alerts.add(change.alert());
            }
        });
        Stage detection = new Plan(PipelineSpec.profile("none"), RATE_HZ, 2).detection(AlertLimits.DEFAULT);
        // The rate then lies in the band in which an alert would otherwise stay.
        detection.change(new BedChange((long) (20 * RATE_HZ), Map.of("bradycardiaBpm", 42.0), false), out);
        detection.push(new Chunk(0, signal(patient().variability(0).heartRateBpm(seconds -> 44), 40)), out);

        assertThat(alerts)
                .extracting(Alert::kind, Alert::raised)
                .containsExactly(tuple(Alert.Kind.BRADYCARDIA, true), tuple(Alert.Kind.BRADYCARDIA, false));
        assertThat(alerts.get(1).atSample() / RATE_HZ).isBetween(20.0, 21.0);
    }

    @Test
    void anElevationFromTheStartNamesItsLeadAndItsRecoveryIsNoChange() {
        Results results =
                Results.of(MONITOR, RATE_HZ, signal(patient().stShiftUv(seconds -> seconds < 100 ? 600 : 0), 240));

        assertThat(raised(results)).containsExactly(Alert.Kind.ST_LEVEL);
        assertThat(results.alerts.get(0).leads()).startsWith(0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {40, 60})
    void aStepInRateLeavesQtcAloneWhileQtAdapts(double lagSeconds) {
        Results results = Results.of(
                MONITOR,
                RATE_HZ,
                signal(patient().qtLagSeconds(lagSeconds).heartRateBpm(seconds -> seconds < 200 ? 60 : 90), 400));
        double before = results.vitals.get(195).qtcMs().orElseThrow();

        assertThat(results.vitals.subList(200, 400))
                .allSatisfy(vitals -> assertThat(vitals.qtcMs()).hasValueCloseTo(before, within(15.0)));
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 20})
    void aRealProlongationComesThrough(double ms) {
        DoubleUnaryOperator read = qtc ->
                Results.of(
                                MONITOR,
                                RATE_HZ,
                                signal(patient().heartRateBpm(seconds -> 60).qtcMs(qtc), 90))
                        .vitals
                        .stream()
                        .flatMapToDouble(vitals -> vitals.qtcMs().stream())
                        .average()
                        .orElseThrow();

        assertThat(read.applyAsDouble(400 + ms) - read.applyAsDouble(400)).isCloseTo(ms, within(3.0));
    }

    @Test
    void anOpenEpisodeOutlastsAnUpgrade() {
        Chunk whole = new Chunk(0, signal(patient(), 100));
        List<Episode> episodes = new ArrayList<>();
        Output out = Output.of(chunk -> {}, event -> {
            if (event instanceof Event.OfEpisode of) {
                episodes.add(of.episode());
            }
        });
        Plan plan = new Plan(PipelineSpec.profile("none"), RATE_HZ, 2);
        Stage before = plan.detection(AlertLimits.DEFAULT);
        before.push(whole.slice(0, 15_000), out);
        Durable kept = new Durable();
        before.keep(kept);

        Stage after = plan.detection(AlertLimits.DEFAULT);
        after.resume(new Resumption(kept, 14_700, Set.of()));
        after.push(whole.slice(10_000, 25_000), out);
        after.finish(out);

        assertThat(episodes)
                .extracting(Episode::kind, Episode::startSample, Episode::endSample)
                .containsExactly(tuple(Episode.Kind.SINUS, 0L, 25_000L));
    }

    @Test
    void theManualHasEachRowOfTheTableOfAlerts() throws IOException {
        String manual = Files.readString(Path.of("../../docs/alerts.md"));

        assertThat(Rules.ALL).extracting(Rule::kind).containsExactlyInAnyOrder(Alert.Kind.values());
        assertThat(manual).contains(Rules.ALL.stream().map(EpisodesTest::row).collect(Collectors.joining("\n")));
    }

    private static String row(Rule rule) {
        Function<Rule.Delays, String> delays = of -> of.raise() + " / " + of.clear() + " / " + of.clearAfterRelapse();
        return "| `" + rule.kind() + "` | " + rule.kind().priority().name().toLowerCase(Locale.ROOT) + " | "
                + rule.condition() + " | " + delays.apply(rule.bedside()) + " | "
                + rule.ambulatory().map(delays).orElse("off") + " |";
    }
}
