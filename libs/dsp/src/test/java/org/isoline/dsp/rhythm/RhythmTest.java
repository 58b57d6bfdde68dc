package org.isoline.dsp.rhythm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.LongPredicate;
import org.isoline.dsp.Alert;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Results;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.pipeline.StageChain;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Event;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulated patients, whose true beats and rhythms are known. No model was fitted on the simulator. */
class RhythmTest {
    private static final double RATE_HZ = 250;
    private static final String MONITOR = "profile=monitor";

    private static Patient patient() {
        return new Patient(3).rateHz(RATE_HZ).muscleUv(8).wanderUv(60);
    }

    /** This rhythm at this rate between two times, and sinus rhythm at 72 bpm around it. */
    private static Patient episode(Patient.Origin origin, double bpm, double from, double to) {
        return patient()
                .rhythm(seconds -> seconds >= from && seconds < to ? origin : Patient.Origin.SINUS)
                .heartRateBpm(seconds -> seconds >= from && seconds < to ? bpm : 72);
    }

    private static float[][] signal(Patient patient, int seconds) {
        Simulation simulation = patient.simulate();
        return simulation.next((int) (seconds * simulation.rateHz()));
    }

    private static Results run(Patient patient, int seconds) {
        return Results.of(MONITOR, RATE_HZ, signal(patient, seconds));
    }

    /** When the alert was raised and cleared, in turn. */
    private static List<Double> changes(Results results, Alert.Kind kind) {
        return results.alerts.stream()
                .filter(alert -> alert.kind() == kind)
                .map(alert -> alert.atSample() / RATE_HZ)
                .toList();
    }

    private static List<Alert.Kind> raised(Results results) {
        return results.alerts.stream().filter(Alert::raised).map(Alert::kind).toList();
    }

    @ParameterizedTest
    @CsvSource({"2, 128, 1", "2, 360, 2", "3, 500, 12", "7, 1000, 3"})
    void ectopicBeatsAreVentricularAfterAFewSecondsEvenInBigeminyFromTheStart(int every, double rateHz, int leads) {
        Simulation simulation =
                patient().rateHz(rateHz).leads(leads).ectopicEvery(every).simulate();
        Results results = Results.of(MONITOR, rateHz, simulation.next((int) (40 * rateHz)));

        assertThat(simulation.takeBeats().stream().filter(beat -> beat.r() > 6 * rateHz && beat.r() < 38 * rateHz))
                .isNotEmpty()
                .allSatisfy(beat -> assertThat(results.tEnds)
                        .filteredOn(ours -> Math.abs(ours.rSample() - beat.r()) < 0.1 * rateHz)
                        .extracting(TEnd::beatClass)
                        .containsExactly(beat.ectopic() ? BeatClass.V : BeatClass.N));
    }

    @Test
    void theSwingsOfASinusArrhythmiaAreNoEctopicBeats() {
        Patient breathing = patient().heartRateBpm(seconds -> 62 + 14 * Math.sin(2 * Math.PI * seconds / 5));
        assertThat(run(breathing, 120).tEnds)
                .hasSizeGreaterThan(100)
                .noneMatch(beat -> beat.beatClass() == BeatClass.S);
    }

    @Test
    void frequentPvcsAreCountedAndRaisedOverTheirLimit() {
        // Every sixth of 72 beats.
        float[][] signal = signal(patient().heartRateBpm(seconds -> 72).ectopicEvery(6), 90);
        Results results = Results.of(MONITOR, RATE_HZ, signal);

        assertThat(results.vitals.get(80).ventricularPerMinute()).hasValueCloseTo(12.0, within(1.0));
        assertThat(raised(results)).containsExactly(Alert.Kind.FREQUENT_PVCS);
        assertThat(Results.of(MONITOR + ";alerts=default:pvcsPerMinute=15", RATE_HZ, signal).alerts)
                .isEmpty();
    }

    @Test
    void aVentricularTachycardiaStandsHoweverLongItLasts() {
        Results results = run(episode(Patient.Origin.VENTRICULAR, 160, 30, 400), 430);

        assertThat(changes(results, Alert.Kind.VENTRICULAR_TACHYCARDIA))
                .satisfiesExactly(
                        at -> assertThat(at).isBetween(31.0, 34.0),
                        at -> assertThat(at).isBetween(400.0, 408.0));
        assertThat(results.vitals.get(390).rhythm()).isEqualTo(Rhythm.VENTRICULAR_TACHYCARDIA);
        assertThat(results.vitals.get(390).qtMs()).isEmpty();
    }

    @Test
    void aRecordingThatBeginsInVentricularTachycardiaRaisesItAndThenLearnsTheNormalBeat() {
        Results results = run(episode(Patient.Origin.VENTRICULAR, 170, 0, 40), 70);

        assertThat(changes(results, Alert.Kind.VENTRICULAR_TACHYCARDIA)).first().matches(at -> at < 10);
        assertThat(results.tEnds)
                .filteredOn(beat -> beat.rSample() > 48 * RATE_HZ && beat.rSample() < 68 * RATE_HZ)
                .extracting(TEnd::beatClass)
                .containsOnly(BeatClass.N);
    }

    @Test
    void neitherASlowVentricularRhythmNorAFastSinusOneIsAVentricularTachycardia() {
        assertThat(raised(run(episode(Patient.Origin.VENTRICULAR, 80, 30, 50), 60)))
                .doesNotContain(Alert.Kind.VENTRICULAR_TACHYCARDIA);
        assertThat(raised(run(episode(Patient.Origin.SINUS, 170, 30, 50), 60))).containsExactly(Alert.Kind.TACHYCARDIA);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.15})
    void whileFibrillationStandsNothingLooksCalmHoweverFineItIs(double size) {
        float[][] signal = signal(
                episode(Patient.Origin.VENTRICULAR_FIBRILLATION, 0, 30, 60).muscleUv(3), 90);
        for (float[] lead : signal) {
            for (int i = (int) (30 * RATE_HZ); i < 60 * RATE_HZ; i++) {
                lead[i] *= (float) size;
            }
        }

        Results results = Results.of(MONITOR, RATE_HZ, signal);

        List<Double> standing = changes(results, Alert.Kind.VENTRICULAR_FIBRILLATION);
        assertThat(standing)
                .satisfiesExactly(
                        at -> assertThat(at).isBetween(30.0, 37.0),
                        at -> assertThat(at).isBetween(60.0, 68.0));
        LongPredicate during = sample -> sample >= standing.get(0) * RATE_HZ && sample < 60 * RATE_HZ;
        assertThat(results.vitals)
                .filteredOn(vitals -> during.test(vitals.sample()))
                .isNotEmpty()
                .allSatisfy(vitals -> {
                    assertThat(vitals.rhythm()).isEqualTo(Rhythm.VENTRICULAR_FIBRILLATION);
                    assertThat(List.of(vitals.heartRateBpm(), vitals.qtMs(), vitals.qtcMs()))
                            .containsOnly(OptionalDouble.empty());
                });
        assertThat(results.tEnds)
                .filteredOn(beat -> during.test(beat.rSample()))
                .allMatch(beat -> beat.equals(TEnd.missing(beat.rSample(), TEnd.Reason.NOISE)));
        assertThat(changes(results, Alert.Kind.TACHYCARDIA))
                .noneMatch(at -> at > standing.get(0) && at < standing.get(1));
        assertThat(raised(results)).doesNotContain(Alert.Kind.ASYSTOLE, Alert.Kind.BRADYCARDIA, Alert.Kind.LONG_QTC);
    }

    @Test
    void oneBadLeadNeitherRaisesNorHidesFibrillation() {
        float[][] fibrillating = signal(episode(Patient.Origin.VENTRICULAR_FIBRILLATION, 0, 20, 60), 60);
        float[][] beating = signal(patient(), 60);
        float[] noise =
                signal(patient().heartRateBpm(seconds -> 0).muscleUv(600).wanderUv(1500), 60)[0];

        System.arraycopy(fibrillating[1], (int) (21 * RATE_HZ), beating[1], (int) (21 * RATE_HZ), (int) (39 * RATE_HZ));

        assertThat(raised(Results.of(MONITOR, RATE_HZ, beating))).isEmpty();
        assertThat(raised(Results.of(MONITOR, RATE_HZ, new float[][] {fibrillating[0], noise})))
                .contains(Alert.Kind.VENTRICULAR_FIBRILLATION);
    }

    @Test
    void atrialFibrillationIsRaisedWithinTwentyFiveSecondsAndClearedAfterIt() {
        Results results = run(episode(Patient.Origin.ATRIAL_FIBRILLATION, 90, 0, 60), 120);

        assertThat(changes(results, Alert.Kind.ATRIAL_FIBRILLATION))
                .satisfiesExactly(
                        at -> assertThat(at).isLessThan(25),
                        at -> assertThat(at).isBetween(60.0, 105.0));
        assertThat(results.vitals.get(50).rhythm()).isEqualTo(Rhythm.ATRIAL_FIBRILLATION);
        assertThat(results.tEnds)
                .filteredOn(beat -> beat.rSample() > 25 * RATE_HZ && beat.rSample() < 60 * RATE_HZ)
                .allMatch(
                        beat -> beat.beatClass() == BeatClass.N && beat.pWave().isEmpty());
    }

    @Test
    void aWideComplexAfterAPulseIsPacedAndGivesNoQtAndNoStLevel() {
        Simulation simulation = patient()
                .rhythm(seconds -> Patient.Origin.PACED)
                .heartRateBpm(seconds -> 110)
                .simulate();
        float[][] signal = simulation.next((int) (40 * RATE_HZ));
        List<Long> pulses = simulation.takeBeats().stream()
                .map(beat -> Math.round(beat.r() - 0.065 * RATE_HZ))
                .toList();
        List<Event> events = new ArrayList<>();
        Stage detection = new Plan(PipelineSpec.profile("none"), RATE_HZ, 2).detection(AlertLimits.DEFAULT);

        detection.push(new Chunk(0, signal, List.of(), pulses), Output.of(chunk -> {}, events::add));

        assertThat(events).noneMatch(Event.OfAlert.class::isInstance);
        assertThat(events)
                .filteredOn(Event.OfTEnd.class::isInstance)
                .hasSizeGreaterThan(60)
                .allMatch(event -> ((Event.OfTEnd) event).tEnd().beatClass() == BeatClass.P);
        assertThat(events)
                .filteredOn(Event.OfVitals.class::isInstance)
                .last()
                .extracting(event -> ((Event.OfVitals) event).vitals())
                .satisfies(vitals -> {
                    assertThat(vitals.rhythm()).isEqualTo(Rhythm.PACED);
                    assertThat(vitals.qtMs()).isEmpty();
                    assertThat(vitals.stUv()).containsOnly(OptionalDouble.empty());
                });
    }

    @Test
    void neitherChunkingNorRestoringChangesAnythingInAnEmergency() {
        Patient patient = patient()
                .ectopicEvery(5)
                .heartRateBpm(seconds -> seconds > 30 ? 160 : 90)
                .rhythm(seconds -> seconds < 30 || seconds > 55
                        ? Patient.Origin.ATRIAL_FIBRILLATION
                        : seconds < 40 ? Patient.Origin.VENTRICULAR : Patient.Origin.VENTRICULAR_FIBRILLATION);
        Chunk whole = new Chunk(0, signal(patient, 70));
        Plan plan = new Plan(PipelineSpec.parse(MONITOR), RATE_HZ, 2);
        Results cut = new Results();
        StageChain chain = Results.chain(plan, cut);
        for (long at = 0; at < whole.length(); at += 37) {
            chain.ordered(whole.slice(at, Math.min(whole.length(), at + 37)));
            byte[] saved = State.save(chain);
            chain = Results.chain(plan, cut);
            State.load(chain, saved);
        }
        chain.end();

        assertThat(raised(cut)).contains(Alert.Kind.VENTRICULAR_TACHYCARDIA, Alert.Kind.VENTRICULAR_FIBRILLATION);
        cut.assertSameAs(Results.of(MONITOR, RATE_HZ, whole.microvolts()), "an emergency");
    }
}
