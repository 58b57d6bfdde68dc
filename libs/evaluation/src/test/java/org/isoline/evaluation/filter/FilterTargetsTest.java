package org.isoline.evaluation.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.RWave;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The filters' targets on real data. The slower protocols take a part of LUDB; {@code isoline evaluate} takes all. */
class FilterTargetsTest {
    private static final List<String> RECORDS = List.of("119", "202", "210");

    /** The lower of the study's figure, converted to decibels, and that of a re-implementation in Python. */
    @ParameterizedTest
    @CsvSource({
        "emd,16.6,13.6,13.2,14.9,12.3",
        "fir-highpass,19.8,19.7,19.4,19.8,19.6",
        "fir-subtract,36.7,28.1,23.5,30.1,16.3",
        "iir,10.3,10.3,10.2,10.3,10.2",
        "spectral,26.0,31.5,24.9,22.9,28.6",
        "lynn,35.2,22.5,27.5,29.1,11.5"
    })
    void theBaselineMethodsReproduceTheStudy(
            String method, double linear, double gaussian, double peak, double knee, double sine) {
        ScoreTable table = baseline(10, method).trends(5);
        Map.of("linear", linear, "gaussian", gaussian, "peak", peak, "knee", knee, "sine", sine)
                .forEach((trend, study) ->
                        assertThat(table.figure(method, trend)).as(trend).isGreaterThan(study - 4));
    }

    @Test
    void theDefaultRemovesRealWanderAndKeepsTheBeats() {
        ScoreTable table = baseline(20, "default").realWander();
        assertThat(table.figure("default", "gain dB")).isGreaterThan(22);
        assertThat(table.figure("default", "fidelity dB")).isGreaterThan(40);
    }

    @Test
    void theDefaultRemovesDriftingHumAndKeepsTheBeats() {
        ScoreTable table = new HumProtocol(ludb(15), List.of("default")).driftingHum();
        for (String mains : List.of("50 Hz", "60 Hz")) {
            assertThat(table.figure("default", "gain " + mains)).isGreaterThan(32);
            assertThat(table.figure("default", "fidelity " + mains)).isGreaterThan(45);
        }
    }

    @Test
    void theWaveletFiltersReachTheirGainsAndTheDefaultNeverLoses() {
        ScoreTable table = new EmgProtocol(
                        ludb(50), ReferenceData.path("nstdb"), List.of("wavelet", "default", "tilted-wiener"))
                .gains();
        assertThat(table.figure("wavelet", "mean 0-20")).isGreaterThan(7.6);
        assertThat(table.figure("default", "mean 0-20")).isGreaterThan(10.6);
        for (int snrDb = 0; snrDb <= 30; snrDb += 5) {
            String level = snrDb + " dB";
            assertThat(table.figure("default", level)).isPositive();
            assertThat(table.figure("tilted-wiener", level))
                    .as(level)
                    .isGreaterThan(table.figure("default", level) - 0.3);
        }
    }

    @Test
    void theDiagnosticProfileKeepsWhatACardiologistReads() {
        ShapeProtocol protocol = new ShapeProtocol(ludb(100), List.of("diagnostic"));
        ScoreTable beats = protocol.beats();
        assertThat(beats.figure("diagnostic", "worst ST uV")).isLessThan(15);
        assertThat(beats.figure("diagnostic", "worst R %")).isLessThan(2);
        assertThat(beats.figure("diagnostic", "worst ST shift uV")).isLessThan(25);
        assertThat(beats.figure("diagnostic", "worst ectopic ST uV")).isLessThan(25);
    }

    @ParameterizedTest
    @ValueSource(strings = {"diagnostic", "monitor"})
    void aProfilePassesTheImpulseTest(String profile) {
        ScoreTable table = new ShapeProtocol(ludb(1), List.of(profile)).impulse();
        assertThat(table.figure(profile, "offset uV")).isLessThan(100);
        assertThat(table.figure(profile, "slope uV/s")).isLessThan(300);
    }

    @Test
    void theMonitorProfileRemovesWanderAndHumAndKeepsTheRWave() {
        String baseline = Profile.MONITOR.method("baseline");
        assertThat(baseline(100, baseline).realWander().figure(baseline, "gain dB"))
                .isGreaterThan(16);
        String hum = Profile.MONITOR.method("hum");
        ScoreTable drifting = new HumProtocol(ludb(15), List.of(hum)).driftingHum();
        assertThat(drifting.figure(hum, "gain 50 Hz")).isGreaterThan(30.4);
        assertThat(drifting.figure(hum, "gain 60 Hz")).isGreaterThan(31.9);
        ScoreTable beats = new ShapeProtocol(ludb(100), List.of("monitor")).beats();
        assertThat(beats.figure("monitor", "worst R %")).isLessThan(3);
        assertThat(beats.figure("monitor", "worst ST uV")).isLessThan(15);
        assertThat(beats.figure("monitor", "worst ectopic ST uV")).isLessThan(17.5);
    }

    @Test
    void inBigeminyAndFibrillationTheBeatAwareMethodsDoNoWorseThanThePlainOnes() {
        Path mitdb = ReferenceData.path("mitdb");
        ScoreTable wander = baseline(1, "lynn", "beat-aware", "lynn-adaptive").arrhythmias(mitdb);
        assertNoWorse(wander, "beat-aware", 0);
        assertNoWorse(wander, "lynn-adaptive", 0.1);
        for (int mainsHz : new int[] {50, 60}) {
            ScoreTable hum = new HumProtocol(ludb(1), List.of("lynn", "adaptive")).arrhythmias(mitdb, mainsHz);
            assertNoWorse(hum, "adaptive", 0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"mitdb/203", "nstdb/118e06"})
    void theFiltersDoNotHarmDetectionOnHardRecords(String name) {
        Path record = ReferenceData.path(name);
        double unfiltered = f1Percent(record, "none");
        assertThat(f1Percent(record, "monitor")).isGreaterThan(unfiltered - 0.3);
        assertThat(f1Percent(record, "diagnostic")).isGreaterThan(unfiltered - 0.3);
    }

    private static double f1Percent(Path record, String profile) {
        WholeSignal signal = WholeSignal.read(record);
        LongStream.Builder found = LongStream.builder();
        signal.stream(PipelineSpec.profile(profile).with("t-end", "none"), new Pipeline.Listener() {
            @Override
            public void rWave(RWave rWave) {
                found.add(rWave.rSample());
            }
        });
        long[] labelled = AnnotationFile.read(Path.of(record + ".atr")).stream()
                .filter(Annotation::isBeat)
                .mapToLong(Annotation::sample)
                .toArray();
        return BeatScore.of(labelled, found.build().toArray(), signal.rateHz()).f1Percent();
    }

    private static void assertNoWorse(ScoreTable table, String method, double slackDb) {
        for (String record : RECORDS) {
            for (String column : List.of("gain " + record, "suppression " + record)) {
                assertThat(table.figure(method, column))
                        .as(method + ", " + column)
                        .isGreaterThan(table.figure("lynn", column) - slackDb);
            }
        }
    }

    private static BaselineProtocol baseline(int records, String... methods) {
        return new BaselineProtocol(ludb(records), ReferenceData.path("nstdb"), List.of(methods));
    }

    private static Ludb ludb(int records) {
        return new Ludb(ReferenceData.path("ludb"), records);
    }
}
