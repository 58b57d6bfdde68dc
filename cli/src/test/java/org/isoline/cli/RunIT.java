package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.isoline.evaluation.BeatScore;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.isoline.simulator.Patient;
import org.isoline.streaming.service.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class RunIT {
    @TempDir
    Path folder;

    @Test
    void aRealRecordGoesThroughTheBrokerAndGivesTheFilesThatDirectGives() throws IOException {
        Path record = ReferenceData.path("mitdb/119");
        String products = "filtered,averaged,beats,templates";

        Invocation.of("run", record, "--out", folder.resolve("kafka"), "--averaging", "default", "--write", products)
                .succeeds();
        Invocation.of(
                        "run",
                        record,
                        "--out",
                        folder.resolve("direct"),
                        "--averaging",
                        "default",
                        "--write",
                        products,
                        "--direct",
                        "--chunk-ms",
                        37)
                .succeeds();

        Path out = folder.resolve("kafka/119");
        SimulatedFiles.assertSameFiles(
                out, folder.resolve("direct/119"), "filtered.csv", "averaged.csv", "beats.csv", "templates.csv");
        for (String signal : List.of("filtered.csv", "averaged.csv")) {
            List<String> rows = Files.readAllLines(out.resolve(signal));
            assertThat(rows.size()).isEqualTo(650_001);
            assertThat(rows.get(0)).isEqualTo("sample,MLII,V1");
            assertThat(rows.get(650_000)).matches("649999(,-?\\d+\\.\\d{3}){2}");
        }
        List<String> beats = Files.readAllLines(out.resolve("beats.csv"));
        assertThat(beats.get(0))
                .startsWith("r_sample,r_time_s,rr_ms,qrs_onset_sample,t_peak_sample,t_end_sample,qt_ms,qtc_ms,quality");
        List<String[]> cells =
                beats.stream().skip(1).map(row -> row.split(",", -1)).toList();
        long[] labelled = AnnotationFile.read(ReferenceData.path("mitdb/119.atr")).stream()
                .filter(Annotation::isBeat)
                .mapToLong(Annotation::sample)
                .toArray();
        assertThat(labelled).hasSize(1987);
        assertThat(BeatScore.of(
                                labelled,
                                cells.stream()
                                        .mapToLong(row -> Long.parseLong(row[0]))
                                        .toArray(),
                                360)
                        .f1Percent())
                .isGreaterThanOrEqualTo(99.5);
        assertThat(cells.stream().filter(row -> !row[5].isEmpty()).count()).isGreaterThan(1850);
    }

    @Test
    void anUnreachableBrokerGetsOneLine() throws IOException {
        String nobody = "127.0.0.1:" + Ports.free();

        Invocation.of(
                        "run",
                        SimulatedFiles.record(folder, "r", new Patient(1), 2),
                        "--out",
                        folder,
                        "--bootstrap",
                        nobody)
                .failsInOneLine(1, "no Kafka broker answers at " + nobody);
    }
}
