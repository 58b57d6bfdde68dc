package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Step;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadArgumentsTest {
    @TempDir
    Path folder;

    @Test
    void aMissingFileIsNamed() {
        Invocation.of("run", folder.resolve("nothing"), "--out", folder).failsInOneLine(1, "nothing", "no such file");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--baseline magic               | unknown baseline method 'magic'",
                "--averaging fixed:residue=100  | half the rate",
                "--profile fast                 | choose monitor",
                "--chunk-ms 0                   | --chunk-ms must be",
                "--direct --bootstrap a:1       | not both",
                "--write everything             | --write",
                "--colour                       | isoline run --help"
            })
    void aBadFlagIsRefusedBeforeAnythingStarts(String flags, String message) throws IOException {
        Path record = SimulatedFiles.record(folder, "r", new Patient(1).rateHz(128), 2);

        Invocation.of(Stream.concat(
                                Stream.of("run", record, "--out", folder.resolve("out")),
                                Arrays.stream(flags.split(" ")))
                        .toArray())
                .failsInOneLine(2, message);

        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void unknownNamesAreRefusedWithTheKnownOnes() {
        Invocation.of("serve", "coffee").failsInOneLine(2, "detection");
        Invocation.of("tail", "ecg.typo").failsInOneLine(2, "ecg.events");
        Invocation.of("export", "../up", "--out", folder).failsInOneLine(2, "stream id");
    }

    @Test
    void benchNeedsAnAddressOfIngestOnlyOnAGivenBroker() {
        Invocation.of("bench", "--via", "pigeon").failsInOneLine(2, "--via");
        Invocation.of("bench", "--via", "http", "--bootstrap", "a:1").failsInOneLine(2, "give --ingest");
        Invocation.of("bench", "--ingest", "http://a:2").failsInOneLine(2, "give --ingest");
        Invocation.of("bench", "--via", "http", "--bootstrap", "a:1", "--ingest", "a:2")
                .failsInOneLine(2, "http://HOST:PORT");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--kafka-port", "--ingest-port", "--monitor-port"})
    void aBusyPortIsNamedWithItsFlag(String flag) throws IOException {
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Stream<Object> ports = Stream.of("--kafka-port", "--ingest-port", "--monitor-port")
                    .flatMap(name -> Stream.of(name, name.equals(flag) ? busy.getLocalPort() : 0));

            Invocation.of(Stream.concat(Stream.of("up", "--data-dir", folder), ports)
                            .toArray())
                    .failsInOneLine(1, "port " + busy.getLocalPort(), flag);
        }
    }

    @Test
    void methodsListsEveryMethodWithItsParameters() {
        String listing = Invocation.of("methods").succeeds().out();

        for (Step<?> step : Catalogue.STEPS) {
            for (Method<?> method : step.methods()) {
                assertThat(listing).contains("--" + step.name(), method.name() + ": " + method.summary());
                method.parameters()
                        .forEach(parameter ->
                                assertThat(listing).contains(parameter.name() + "=" + parameter.defaultValue()));
            }
        }
    }
}
