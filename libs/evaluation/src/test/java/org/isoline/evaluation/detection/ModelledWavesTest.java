package org.isoline.evaluation.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Stream;
import org.isoline.evaluation.ScoreTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelledWavesTest {
    private static final ScoreTable TABLE = ModelledWaves.table();

    private static double[] ends(String wavelet) {
        return Stream.of("tall", "negative", "two-humped", "biphasic")
                .mapToDouble(wave -> TABLE.figure(wavelet, wave))
                .toArray();
    }

    @Test
    void haarLandsWithinTwoMillisecondsOfTheStudy() {
        assertThat(ends("haar")).containsExactly(new double[] {214.44, 214.44, 221.66, 214.66}, within(2.0));
    }

    /** The figures come from SciPy's CubicSpline, PyWavelets' integrate_wavelet over its whole support, and NumPy's convolve. */
    @ParameterizedTest
    @CsvSource({
        "haar, 213.44, 213.44, 220.22, 213.66",
        "bior1.3, 211.22, 211.07, 218.66, 212.54",
        "bior1.5, 210.95, 210.66, 218.15, 212.10",
        "bior2.2, 214.20, 215.59, 225.98, 223.05",
        "db2, 233.59, 234.29, 240.85, 236.02",
        "sym3, 199.63, 246.32, 245.32, 240.93",
        "coif1, 219.95, 220.44, 230.22, 224.73"
    })
    void eachWaveletAgreesWithPyWavelets(
            String wavelet, double tall, double negative, double twoHumped, double biphasic) {
        assertThat(ends(wavelet)).containsExactly(new double[] {tall, negative, twoHumped, biphasic}, within(0.1));
    }
}
