package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.cli.system.Hospital.RATE;
import static org.isoline.cli.system.Hospital.START;
import static org.isoline.cli.system.InProcess.soon;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.isoline.cli.Invocation;
import org.isoline.cli.SimulatedFiles;
import org.isoline.cli.TestPorts;
import org.isoline.dsp.Chunk;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Backlogs, uploads, restarts and changes of patient, from the device to the archive and the history. */
@Timeout(600)
class LateSignalIT {
    /** 70 bpm, with no beat from 100 s to 107 s. */
    private static final Patient PATIENT =
            new Patient(2).rateHz(RATE).muscleUv(6).heartRateBpm(s -> s > 100 && s < 107 ? 0 : 70);

    private static final Chunk SIGNAL = new Chunk(0, PATIENT.simulate().next(200 * RATE));
    private static final int MLLP_PORT = TestPorts.next();

    @TempDir
    static Path folder;

    private static Hospital hospital;

    @BeforeAll
    static void start() {
        hospital = new Hospital(folder, "mllp.port", MLLP_PORT);
    }

    @AfterAll
    static void stop() {
        hospital.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBacklogInAnyOrderAndTwiceIsArchivedInItsPlaceAndItsAsystoleIsLate(boolean flagged) throws IOException {
        String id = "patch-" + flagged;
        hospital.send(id, SIGNAL, 0, 40, "");
        hospital.send(id, SIGNAL, 160, 180, "");
        List<Integer> seconds =
                new ArrayList<>(IntStream.range(20, 80).map(i -> 2 * i).boxed().toList());
        seconds.addAll(List.of(40, 102, 158));
        Collections.shuffle(seconds, new Random(1));
        seconds.forEach(second -> hospital.send(id, SIGNAL, second, second + 2, flagged ? ", \"backlog\": true" : ""));
        hospital.send(id, SIGNAL, 180, 198, "");
        hospital.send(id, SIGNAL, 198, 200, ", \"end\": true");

        soon().untilAsserted(() ->
                assertThat(Hospital.archived(hospital.archive, id)).isEqualTo(Hospital.valuesOf(SIGNAL)));
        soon().untilAsserted(() -> assertThat(hospital.list(id + "/history?priority=HIGH", "kind", "late"))
                .containsExactly("ASYSTOLE true"));
        hospital.awaitAlerts(id);

        Path archived = hospital.export(id, "--write", "raw,beats,alerts");
        assertThat(Files.readAllLines(archived.resolve("alerts.csv")))
                .filteredOn(row -> row.startsWith("ASYSTOLE"))
                .singleElement()
                .asString()
                .contains("late signal");
        // 193 s at 70 bpm.
        assertThat(Files.readAllLines(archived.resolve("beats.csv")).size() - 1).isBetween(222, 228);
        SimulatedFiles.assertSameFiles(
                hospital.export(
                        id,
                        "--write",
                        "raw,beats,alerts",
                        "--bootstrap",
                        hospital.system.cluster().bootstrap()),
                archived,
                "raw.csv",
                "beats.csv");
    }

    @Test
    void aFileThatIsUploadedTwiceIsStoredOnceAndLeavesTheLiveBedAlone() throws IOException {
        hospital.send("holter", SIGNAL, 0, 20, "");
        String csv =
                Hospital.valuesOf(SIGNAL).stream().map(String::valueOf).collect(Collectors.joining("\n", "II\n", "\n"));
        String query = "name=day.csv&rate=250&unit=uV&startedAt=" + START.minus(Duration.ofDays(1));

        String location = upload("holter", query, csv);
        assertThat(upload("holter", query, csv)).isEqualTo(location);

        soon().untilAsserted(() -> assertThat(Web.body(Web.request(hospital.ingest, location)))
                .contains("\"DONE\"", "\"samplesSent\":50000"));
        soon().untilAsserted(() -> assertThat(hospital.list("holter/history?priority=HIGH", "kind", "late"))
                .containsExactly("ASYSTOLE true"));
        soon().untilAsserted(() ->
                assertThat(Hospital.archived(hospital.archive, "holter")).hasSize(220 * RATE));
        assertThat(Hospital.json(hospital.monitor, "/v1/streams/holter/recording")
                        .get("startedAt")
                        .asText())
                .isEqualTo(START.toString());
        assertThat(Invocation.of("export", "holter", "--archive", hospital.archive, "--write", "beats", "--out", folder)
                        .succeeds()
                        .err())
                .contains("other recording");
    }

    @Test
    void anUploadThatCannotBeReadSaysWhyWithoutAPathOfTheServer() {
        String location = upload("broken", "name=day.edf&startedAt=" + START, "This is no EDF.");

        soon().untilAsserted(() -> assertThat(Web.body(Web.request(hospital.ingest, location)))
                .contains("\"FAILED\"", "day.edf")
                .doesNotContain(folder.toString()));
    }

    private static String upload(String id, String query, String file) {
        HttpResponse<String> answer = Web.answer(
                        Web.request(hospital.ingest, "/v1/streams/" + id + "/recordings?" + query)
                                .POST(HttpRequest.BodyPublishers.ofString(file)))
                .orElseThrow();
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(202);
        return answer.headers().firstValue("Location").orElseThrow();
    }

    @Test
    void aDeviceThatCountsFromZeroAgainIsWatchedAndLosesNothingAndReplayLeavesItsIdAlone() throws IOException {
        hospital.send("restarted", SIGNAL, 0, 60, "");
        Chunk again = new Chunk(0, SIGNAL.slice(70L * RATE, 130L * RATE).microvolts());
        hospital.send("restarted", again, 0, 60, "");

        Invocation.of(
                        "replay",
                        SimulatedFiles.record(folder.resolve("files"), "restarted", PATIENT, 10),
                        "--bootstrap",
                        hospital.system.cluster().bootstrap())
                .failsInOneLine(1, "a device sends as restarted");
        soon().untilAsserted(() -> assertThat(hospital.list("restarted/history?priority=HIGH", "kind", "late"))
                .containsExactly("ASYSTOLE false"));
        soon().untilAsserted(() ->
                assertThat(Hospital.archived(hospital.archive, "restarted")).hasSize(120 * RATE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fhir", "hl7"})
    void aFeedThatNamesAnotherPatientBeginsAStayAndNeitherNameIsStored(String feed) throws IOException {
        String id = "ICU." + feed;
        feed(feed, "Zq4711", 90, 120);
        soon().untilAsserted(
                        () -> assertThat(hospital.list(id + "/history", "kind")).contains("ASYSTOLE"));
        hospital.change("PUT", id + "/label", "{\"label\": \"Ann\"}");
        hospital.change("PUT", id + "/limits", "{\"bradycardiaBpm\": 40}");
        soon().untilAsserted(
                        () -> assertThat(hospital.list(id + "/history", "kind")).contains("LIMITS", "LABEL"));
        feed(feed, "Zq4712", 120, 150);

        soon().untilAsserted(() ->
                assertThat(hospital.list(id + "/stays", "number", "label")).containsExactly("1 Ann", "2 null"));
        assertThat(hospital.list(id + "/history?kind=ASYSTOLE", "kind", "label", "former", "waiting"))
                .containsExactly("ASYSTOLE Ann true true");
        soon().untilAsserted(() -> assertThat(Hospital.json(hospital.monitor, "/v1/streams/" + id + "/notes")
                        .get("limitsChanged")
                        .asBoolean())
                .isFalse());
        soon().untilAsserted(() ->
                assertThat(Hospital.archived(hospital.archive, id)).hasSize(60 * RATE));
        for (int stay : List.of(1, 2)) {
            Path exported = hospital.export(id, "--stay", stay, "--write", "raw,alerts,report");
            assertThat(Files.readAllLines(exported.resolve("raw.csv"))).hasSize(1 + 30 * RATE);
            assertThat(Files.readString(exported.resolve("alerts.csv")).contains("ASYSTOLE"))
                    .isEqualTo(stay == 1);
            assertThat(Web.body(Web.request(hospital.monitor, "/v1/streams/" + id + "/stays/" + stay + "/report"))
                            .contains("Ann"))
                    .isEqualTo(stay == 1);
        }
        assertThat(InProcess.records(hospital.system.cluster(), org.isoline.schemas.Topics.RAW))
                .noneMatch(chunk -> String.valueOf(chunk.getSubject()).contains("Zq47"));
    }

    private static void feed(String feed, String patient, int from, int to) throws IOException {
        for (long second = from; second < to; second++) {
            List<String> values = Hospital.valuesOf(SIGNAL.slice(second * RATE, (second + 1) * RATE)).stream()
                    .map(value -> "" + Math.round(value))
                    .toList();
            if (feed.equals("fhir")) {
                String json = """
                        {"resourceType": "Observation", "effectiveDateTime": "%s", "code": {"text": "II"}, "subject": {"reference": "Patient/%s"},
                         "valueSampledData": {"origin": {"value": 0, "code": "uV"}, "period": 4, "dimensions": 1, "data": "%s"}}""".formatted(START.plusSeconds(second), patient, String.join(" ", values));
                Hospital.accept(Web.request(hospital.ingest, "/v1/streams/ICU.fhir/observations")
                        .header("Content-Type", "application/fhir+json")
                        .POST(HttpRequest.BodyPublishers.ofString(json)));
            } else {
                assertThat(overMllp(
                                "MSH|^~\\&|MONITOR||||20260101080000+0000||ORU^R01|m" + second + "|P|2.6",
                                "PID|||" + second + "^^^^VN~" + patient + "^^^H^MR",
                                "PV1||I|ICU^^hl7",
                                "OBR|1||||||"
                                        + START.plusSeconds(second).toString().replaceAll("\\D", "") + "+0000",
                                "OBX|1|NA|131330^^MDC|1.1|" + String.join("^", values) + "|266419",
                                "OBX|2|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.1.1|250"))
                        .contains("MSA|AA");
            }
        }
    }

    private static String overMllp(String... segments) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), MLLP_PORT)) {
            socket.setSoTimeout(120_000);
            socket.getOutputStream()
                    .write(("\13" + String.join("\r", segments) + "\34\r").getBytes(StandardCharsets.US_ASCII));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
        }
    }
}
