package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.isoline.formats.ReferenceData;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code evaluate qrs} and {@code evaluate t-end} on a database of one's own, and on PhysioNet's. */
class EvaluateDetectionIT {
    private static final int NORMAL_BEAT = 1 << 10;

    @TempDir
    Path data;

    /** Twenty beats a second apart in each record. The labels of {@code short} stop three beats early. */
    @BeforeEach
    void writeDatabase() throws IOException {
        for (Map.Entry<String, Integer> record : Map.of("full", 20, "short", 17).entrySet()) {
            Patient patient =
                    new Patient(1).heartRateBpm(seconds -> 60).variability(0).muscleUv(10);
            SimulatedFiles.record(data.resolve("ward"), record.getKey(), patient, 20);
            ByteBuffer words = ByteBuffer.allocate(2 * record.getValue() + 2).order(ByteOrder.LITTLE_ENDIAN);
            for (int beat = 0; beat < record.getValue(); beat++) {
                words.putChar((char) (NORMAL_BEAT | (beat == 0 ? 180 : 360)));
            }
            Files.write(data.resolve("ward/" + record.getKey() + ".atr"), words.array());
        }
    }

    private Invocation qrs(String... flags) {
        return Invocation.of(Stream.concat(Stream.of("evaluate", "qrs", "--data", data), Stream.of(flags))
                .toArray());
    }

    @Test
    void theWorstRecordComesFirstAndKafkaGivesTheSameTable() {
        String direct = qrs("ward", "--format", "csv", "--direct").succeeds().out();
        assertThat(direct)
                .containsSubsequence(
                        "short,17,0,3,100.00,85.00", "full,20,0,0,100.00,100.00", "total,37,0,3,100.00,92.50");
        assertThat(qrs("ward", "--format", "csv").succeeds().out()).isEqualTo(direct);
    }

    @Test
    void compareGivesOneRowForEachMethod() {
        assertThat(qrs("ward", "--records", "full", "--compare", "--format", "csv", "--direct")
                        .succeeds()
                        .out())
                .containsSubsequence(
                        "envelope,20,0,0", "peak-rules,20,0,0", "dyadic,20,0,0", "cwt,20,0,0", "robust,20,0,0");
    }

    @Test
    void whatIsMissingIsNamedWithItsCure() {
        qrs("--direct").failsInOneLine(1, "mitdb", "PhysioNet");
        qrs("ward", "--annotator", "qrs", "--direct").failsInOneLine(1, ".qrs", "--annotator");
        qrs("ward", "--records", "full,other", "--direct").failsInOneLine(2, "other", "--records");
    }

    @Test
    void tEndTakesLeadTwoOfLudb() {
        Invocation run = Invocation.of(
                "evaluate",
                "t-end",
                "ludb",
                "--records",
                "1",
                "--data",
                ReferenceData.path(""),
                "--format",
                "csv",
                "--direct");
        assertThat(run.succeeds().out()).contains("lead ii", "total,5,0,100.0");
    }
}
