package org.isoline.dsp.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.dsp.filter.Signals.distance;
import static org.isoline.dsp.filter.Signals.filtered;
import static org.isoline.dsp.filter.Signals.sine;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The linear filters against their formulas. A sine must come out scaled and not shifted: the phase is zero. */
class FrequencyResponseTest {
    private static final double[] SLOW_HZ = {0.1, 0.3, 0.67, 0.95, 2, 17};

    @ParameterizedTest
    @CsvSource({"500,746,2,recursive", "360,537,2,cascade", "500,747,1,recursive", "128,191,1,cascade"})
    void lynnIsOneLessItsMovingAverages(double rateHz, int length, int sections, String form) {
        assertResponse(
                "baseline=lynn:sections=" + sections + ",form=" + form,
                rateHz,
                hz -> 1 - Math.pow(average(hz / rateHz, length), sections),
                1e-5,
                SLOW_HZ);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lynn-multirate", "lynn-multirate:form=cascade", "lynn-adaptive", "spline"})
    void theseAreLynnsHighPassWhereThereAreNoBeats(String method) {
        assertResponse("baseline=" + method, 500, hz -> 1 - Math.pow(average(hz / 500, 746), 2), 0.015, 0.1, 0.3, 0.67);
    }

    @Test
    void withoutBeatsTheBeatAwareFilterIsAPlainHighPassWithinHalfADecibel() {
        assertResponse(
                "baseline=beat-aware", 250, hz -> 1 - 1 / (1 + Math.pow(hz / 0.33, 4)), 0.03, 0.1, 0.33, 0.67, 1);
    }

    @Test
    void theFirFiltersMatchSciPy() {
        // The gains of firwin(901, 0.67, fs=500).
        Map<Double, Double> lowPass =
                Map.of(0.1, 0.987368, 0.3, 0.890671, 0.67, 0.543437, 0.95, 0.267011, 2.0, 0.000086, 17.0, -0.000311);
        assertResponse("baseline=fir-highpass", 500, hz -> Math.pow(1 - lowPass.get(hz), 2), 1e-4, SLOW_HZ);
        assertResponse("baseline=fir-subtract", 500, hz -> 1 - Math.pow(lowPass.get(hz), 2), 1e-4, SLOW_HZ);
        // Those of firwin(151, 40, fs=500).
        Map<Double, Double> muscle = Map.of(10.0, 1.002602, 37.0, 0.898436, 40.0, 0.500328, 43.0, 0.103414);
        assertResponse("emg=lowpass", 500, muscle::get, 1e-4, 10, 37, 40, 43);
    }

    @ParameterizedTest
    @ValueSource(doubles = {250, 500})
    void iirIsTheSquaredMagnitudeOfItsSection(double rateHz) {
        double r = Math.pow(0.985, 500 / rateHz);
        DoubleUnaryOperator squared = hz -> {
            double cos = Math.cos(2 * Math.PI * hz / rateHz);
            return (2 - 2 * cos) / (1 - 2 * r * cos + r * r);
        };
        assertResponse("baseline=iir", rateHz, squared, 1e-3, SLOW_HZ);
    }

    @Test
    void spectralCutsSharply() {
        assertResponse("baseline=spectral", 250, hz -> hz < 0.67 ? 0 : 1, 0.05, 0.1, 0.3, 1.2, 17);
    }

    /** Lynn's G^2, whose p need not be whole: the averages shifted to each harmonic and to its mirror image. */
    @ParameterizedTest
    @CsvSource({
        "500,50,type=1,330,1",
        "500,50,type=2,330,2",
        "500,50,type=3,335,2",
        "360,60,type=1,240,1",
        "360,60,type=2,240,2",
        "360,60,type=3,243,2",
        "360,50,type=1,238,1",
        "500,60,type=3,338,2",
        "128,60,type=1,85,1"
    })
    void bothFormsOfEachNotchStopTheHarmonics(double rateHz, int mainsHz, String type, int length, int every) {
        DoubleUnaryOperator response = hz -> {
            double stopped = 0;
            for (int harmonic = mainsHz; harmonic <= rateHz / 2; harmonic += every * mainsHz) {
                stopped += Math.pow(average((hz - harmonic) / rateHz, length), 2)
                        + (harmonic < rateHz / 2 ? Math.pow(average((hz + harmonic) / rateHz, length), 2) : 0);
            }
            return 1 - stopped;
        };
        double[] frequencies = DoubleStream.of(0.5, 20, mainsHz, mainsHz - 0.7, mainsHz + 2.2, 2 * mainsHz, 3 * mainsHz)
                .filter(hz -> hz <= rateHz / 2)
                .toArray();
        for (String form : List.of("recursive", "cascade")) {
            String spec = "mains=" + mainsHz + ";hum=lynn:" + type + ",form=" + form;
            assertResponse(spec, rateHz, response, 0.003, frequencies);
        }
        assertResponse("mains=" + mainsHz + ";hum=lynn-multirate:" + type, rateHz, response, 0.025, frequencies);
    }

    @ParameterizedTest
    @CsvSource({"500,1", "500,2", "360,1"})
    void aNotchCanRemoveTheWanderToo(double rateHz, int type) {
        assertResponse(
                "mains=50;hum=lynn:wander=remove,type=" + type,
                rateHz,
                hz -> hz == 50 ? 0 : 1 - Math.pow(average(hz / rateHz, (int) Math.round(0.66 * rateHz)), 2),
                0.003,
                0.2,
                1,
                50);
    }

    private static double average(double cyclesPerSample, int length) {
        double angle = Math.PI * cyclesPerSample;
        return angle == 0 ? 1 : Math.sin(angle * length) / (length * Math.sin(angle));
    }

    private static void assertResponse(
            String spec, double rateHz, DoubleUnaryOperator gain, double tolerance, double... frequenciesHz) {
        for (double hz : frequenciesHz) {
            float[] output = filtered(spec, rateHz, Signals.of(20, rateHz, sine(100, hz)));
            float[] expected = Signals.of(20, rateHz, sine(100 * gain.applyAsDouble(hz), hz));
            assertThat(distance(output, expected, rateHz, 7, 13) / 100)
                    .as("%s at %s Hz", spec, hz)
                    .isLessThan(tolerance);
        }
    }
}
