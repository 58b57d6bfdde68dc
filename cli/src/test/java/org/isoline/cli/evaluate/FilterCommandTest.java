package org.isoline.cli.evaluate;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.isoline.cli.Invocation;
import org.isoline.formats.ReferenceData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterCommandTest {
    @ParameterizedTest
    @CsvSource({"baseline,lynn,Trends at -5 dB", "hum,lynn,Drifting hum", "emg,wavelet,Muscle noise"})
    void aProtocolPrintsItsTablesAndWritesItsPlots(String step, String method, String title, @TempDir Path folder) {
        Path page = folder.resolve("plots.html");
        Invocation run = evaluate(step, "--records=1", "--method=" + method, "--format=csv", "--plots=" + page)
                .succeeds();
        assertThat(run.out()).startsWith("table,method,delay s").contains(title, "," + method + ",");
        assertThat(page)
                .content(StandardCharsets.UTF_8)
                .contains("<h2>" + method, "Frequency response")
                .doesNotContain("NaN");
    }

    @Test
    void theNoiseProtocolTakesProfilesAndSpecs() {
        Invocation run = evaluate(
                        "noise",
                        "--record=sel100",
                        "--pipeline=none",
                        "--pipeline=profile=none;hum=lynn",
                        "--format=csv")
                .succeeds();
        assertThat(run.out())
                .startsWith("table,pipeline,ma,em,bw,fidelity")
                .contains(",none,0.0,0.0,0.0,", ",\"profile=none;hum=lynn\",")
                .doesNotContain("monitor");
        evaluate("noise", "--record=sel100", "--pipeline=stress").failsInOneLine(2, "stress", "exercise");
    }

    @Test
    void theNoiseProtocolTakesAnotherDatabaseAndEitherSignalOfTheNoise() {
        String lynn = "--pipeline=profile=none;baseline=lynn";
        Invocation first = evaluate("noise", "--database=mitdb", "--record=101", lynn, "--noise-signal=0")
                .succeeds();
        Invocation second =
                evaluate("noise", "--database=mitdb", "--record=101", lynn).succeeds();
        assertThat(first.out()).contains("baseline=lynn").doesNotContain("NaN").isNotEqualTo(second.out());
    }

    @Test
    void badArgumentsAreNamedInOneLine(@TempDir Path folder) {
        evaluate("noise", "--database=mitdb").failsInOneLine(2, "mitdb", "--record");
        evaluate("noise", "--noise-signal=2").failsInOneLine(2, "--noise-signal", "0 or 1");
        evaluate("hum", "--method=notch").failsInOneLine(2, "notch", "adaptive");
        evaluate("shape", "--records=0").failsInOneLine(2, "--records");
        evaluate("hum", "--records=1", "--method=lynn", "--plots=" + folder.resolve("missing/plots.html"))
                .failsInOneLine(1, "plots.html");
    }

    private static Invocation evaluate(String protocol, String... flags) {
        Stream<String> command = Stream.of("evaluate", protocol, "--data=" + ReferenceData.path(""));
        return Invocation.of(Stream.concat(command, Stream.of(flags)).toArray());
    }
}
