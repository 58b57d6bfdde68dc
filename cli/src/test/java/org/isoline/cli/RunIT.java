package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.isoline.evaluation.BeatScore;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.isoline.simulator.Patient;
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
    void thePausesOfRecord232AreInTheAlertsAndTheReportOnBothRoutes() throws IOException {
        Path record = ReferenceData.path("mitdb/232");
        String products = "beats,alerts,vitals,report";
        Invocation.of("run", record, "--out", folder.resolve("kafka"), "--profile", "monitor", "--write", products)
                .succeeds();
        Invocation.of(
                        "run",
                        record,
                        "--out",
                        folder.resolve("direct"),
                        "--profile",
                        "monitor",
                        "--write",
                        products,
                        "--direct",
                        "--chunk-ms",
                        37)
                .succeeds();

        Path out = folder.resolve("kafka/232");
        SimulatedFiles.assertSameFiles(
                out, folder.resolve("direct/232"), "beats.csv", "alerts.csv", "vitals.csv", "report.html");
        long[] labelled = AnnotationFile.read(ReferenceData.path("mitdb/232.atr")).stream()
                .filter(Annotation::isBeat)
                .mapToLong(Annotation::sample)
                .toArray();
        List<Long> asystoles = Files.readAllLines(out.resolve("alerts.csv")).stream()
                .filter(row -> row.startsWith("ASYSTOLE,"))
                .map(row -> Long.parseLong(row.split(",", -1)[1]))
                .toList();
        // The signal is judged four times a second, so a pause of 4.25 s cannot pass unseen.
        assertThat(IntStream.range(1, labelled.length).filter(i -> labelled[i] - labelled[i - 1] > 4.25 * 360))
                .isNotEmpty()
                .allMatch(i -> asystoles.stream().anyMatch(at -> at > labelled[i - 1] && at < labelled[i] + 10));
        assertThat(out.resolve("report.html")).content().contains("<th>Asystole<td>" + asystoles.size() + "<");
        assertThat(Files.readAllLines(out.resolve("vitals.csv"))).hasSize(1 + 650_000 / 360);
    }

    @Test
    void anUnreachableBrokerGetsOneLine() throws IOException {
        String nobody = "127.0.0.1:" + TestPorts.next();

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
