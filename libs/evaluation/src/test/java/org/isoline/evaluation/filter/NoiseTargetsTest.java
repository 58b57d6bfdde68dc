package org.isoline.evaluation.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.ReferenceData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The profiles' targets in recorded noise. */
class NoiseTargetsTest {
    @ParameterizedTest
    @CsvSource({"diagnostic,10", "exercise,14"})
    void aProfileRemovesMuscleNoiseAndMotionAndKeepsACleanSignal(String profile, double leastGainDb) {
        ScoreTable table = new NoiseProtocol(
                        ReferenceData.path("qtdb"), ReferenceData.path("nstdb"), NoiseProtocol.RECORDS, 1)
                .gains(List.of(profile));
        assertThat(table.figure(profile, "ma")).isGreaterThan(leastGainDb);
        assertThat(table.figure(profile, "em")).isGreaterThan(leastGainDb);
        assertThat(table.figure(profile, "bw")).isGreaterThan(19);
        assertThat(table.figure(profile, "fidelity")).isGreaterThan(24);
    }

    @Test
    void theMonitorProfileKeepsACleanSignalAsWellAsLynnsFiltersDo() {
        String monitor = "profile=monitor;qrs=none;t-end=none";
        String lynn = monitor + ";baseline=lynn;hum=lynn:bandwidthHz=6;emg=wavelet:window=trailing";
        ScoreTable table = new NoiseProtocol(
                        ReferenceData.path("qtdb"), ReferenceData.path("nstdb"), NoiseProtocol.RECORDS, 1)
                .gains(List.of(monitor, lynn));
        assertThat(table.figure(monitor, "fidelity")).isGreaterThan(table.figure(lynn, "fidelity") - 0.3);
        assertThat(table.figure(monitor, "bw")).isGreaterThan(16);
    }

    @Test
    void anStShiftComesThroughAveragingInEveryRecord() {
        ScoreTable table = new StShiftProtocol(
                        ReferenceData.path("qtdb"), ReferenceData.path("nstdb"), NoiseProtocol.RECORDS, 1)
                .shares(List.of("exercise"));
        for (String signal : List.of("clean", "ma", "em")) {
            assertThat(table.figure("exercise", "worst " + signal)).as(signal).isGreaterThan(80);
        }
    }
}
