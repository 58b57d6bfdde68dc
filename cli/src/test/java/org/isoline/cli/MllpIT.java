package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.isoline.formats.OutsideTool;
import org.isoline.formats.ReferenceData;
import org.isoline.schemas.Topics;
import org.isoline.service.RunningService;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A monitor on MLLP, played by python-hl7's client. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MllpIT {
    private static final Instant START = Instant.parse("2026-01-01T08:00:00Z");
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuuMMddHHmmss.SSSxx", Locale.ROOT);
    private static final String CLIENT = """
            import sys, hl7, hl7.client
            with hl7.client.MLLPClient("127.0.0.1", int(sys.argv[1])) as client:
                for text in open(sys.argv[2], newline="").read().split("\\n"):
                    answer = hl7.parse(client.send_message(hl7.parse(text)).decode().strip("\\x0b\\x1c\\r"))
                    assert answer["MSA.2"] == hl7.parse(text)["MSH.10"]
                    print(answer["MSA.1"])
            """;

    private final int port = TestPorts.next();
    private Path folder;
    private IngestRig rig;
    private RunningService ingest;

    @BeforeAll
    void start(@TempDir Path temporary) {
        folder = temporary;
        rig = new IngestRig(folder);
        startIngest();
    }

    private void startIngest() {
        ingest = rig.ingest("mllp.port", port, "mllp.lead-codes", "2201=II", "mllp.device-id", "OBX-18");
    }

    @AfterAll
    void stop() {
        ingest.close();
        rig.close();
    }

    /** One second at 100 Hz, all of whose samples are {@code value}. */
    private static String message(String bed, double seconds, int code, int value) {
        return String.join(
                "\r",
                "MSH|^~\\&|MONITOR||||20260101080000+0000||ORU^R01|m" + value + "|P|2.6",
                "PID|||4711||Placeholder^Patient||19000101",
                "PV1||I|ICU^^" + bed,
                "OBR|1||||||"
                        + TIME.format(
                                START.plusMillis(Math.round(1000 * seconds)).atOffset(ZoneOffset.UTC)),
                "OBX|1|NA|" + code + "^^MDC|1.1|" + String.join("^", Collections.nCopies(100, "" + value)) + "|266419",
                "OBX|2|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.1.1|100");
    }

    private static List<String> messages(String bed, double... seconds) {
        return IntStream.range(0, seconds.length)
                .mapToObj(i -> message(bed, seconds[i], 131_330, i))
                .toList();
    }

    /** With a second lead in the same message, which takes the direct way. */
    private static List<String> withLeads(int leads, List<String> messages) {
        return messages.stream()
                .map(message -> leads == 1
                        ? message
                        : message
                                + message.substring(message.indexOf("\rOBX|1|"))
                                        .replace("131330", "131331")
                                        .replace("|1.1", "|1.2"))
                .toList();
    }

    /** Writes all, and only then reads. Returns MSA-1 of each answer. */
    private List<String> pour(byte[] frames) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(120_000);
            socket.getOutputStream().write(frames);
            socket.shutdownOutput();
            return Pattern.compile("\rMSA\\|(..)")
                    .matcher(new String(socket.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1))
                    .results()
                    .map(answer -> answer.group(1))
                    .toList();
        }
    }

    private static byte[] framed(List<String> messages) {
        return messages.stream()
                .map(text -> "\13" + text + "\34\r")
                .collect(Collectors.joining())
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    private void awaitPlaces(String bed, String... expected) {
        IngestRig.soon()
                .untilAsserted(() -> assertThat(places(bed).stream().distinct()).containsExactly(expected));
    }

    private List<String> rejected(String stream) {
        return IngestRig.values(rig.cluster, Topics.REJECTED, stream).stream()
                .map(bytes -> new String(bytes, StandardCharsets.ISO_8859_1))
                .toList();
    }

    private List<String> send(int to, List<String> messages) throws Exception {
        Path file = Files.writeString(folder.resolve("messages.hl7"), String.join("\n", messages));
        return OutsideTool.run(new ProcessBuilder(
                        OutsideTool.python("hl7", "python3-hl7"), "-c", CLIENT, "" + to, file.toString()))
                .lines()
                .toList();
    }

    /** Each chunk as "its recording's start in seconds, @, its index". */
    private List<String> places(String bed) {
        return rig.raw("ICU." + bed).stream()
                .map(chunk -> Duration.between(START, chunk.recording().startedAt())
                                .toSeconds() + "@" + chunk.chunk().firstSample())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aDriftingClockMakesNoHolesAndSendingAllAgainChangesNothing(int leads) throws Exception {
        String bed = "1" + leads;
        List<String> messages = withLeads(
                leads,
                messages(
                        bed,
                        IntStream.range(0, 41)
                                .mapToDouble(i -> 1.02 * i + 0.2 * (i % 2))
                                .toArray()));

        assertThat(send(
                        port,
                        Stream.concat(messages.stream().limit(40), messages.stream())
                                .toList()))
                .hasSize(81)
                .containsOnly("AA");

        awaitPlaces(bed, IntStream.range(0, 41).mapToObj(i -> "0@" + 100 * i).toArray(String[]::new));
        assertThat(places(bed)).hasSize(41);
        assertThat(rig.raw("ICU." + bed).get(7).chunk().microvolts()[0]).containsOnly(7);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aLostMessageIsAHoleAndAClockThatStepsBackLosesNoSamples(int leads) throws Exception {
        assertThat(send(port, withLeads(leads, messages("2" + leads, 0, 1, 3, 2, 4, 4, 5, 6, 1, 2, -3600, -3599))))
                .containsOnly("AA");

        awaitPlaces(
                "2" + leads,
                "0@0 0@100 0@300 0@200 0@400 0@500 0@600 0@700 1@0 1@100 -3600@0 -3600@100".split(" ", -1));
    }

    @Test
    void otherLeadsBeginARecordingAndOtherSignalsAreSkipped() throws Exception {
        assertThat(send(
                        port,
                        List.of(
                                message("3", 0, 131_330, 1),
                                message("3", 1, 150_452, 2),
                                message("3", 1, 131_330, 3).replace("ORU^R01", "ADT^A08"),
                                message("3", 1, 131_329, 4))))
                .containsOnly("AA");

        awaitPlaces("3", "0@0", "1@0");
    }

    @Test
    void aSuccessorJoinsTheLeadsThatWereAcknowledgedAndKeepsTwoBedsApart() throws Exception {
        List<String> leads = IntStream.range(0, 8)
                .mapToObj(i -> message("6", (i >> 1) + 0.001 * (i % 2), 131_330 + i % 2, i))
                .toList();
        assertThat(send(port, leads.subList(0, 5))).containsOnly("AA");
        awaitPlaces("6", "0@0", "0@100");

        ingest.close();
        startIngest();
        assertThat(send(
                        port,
                        List.of(
                                leads.get(5),
                                message("6", 2, 131_330, 99).replace("ICU^^6", "ICU^6^"),
                                leads.get(6),
                                leads.get(7))))
                .containsOnly("AA");

        awaitPlaces("6", "0@0", "0@100", "0@200", "0@300");
        assertThat(rig.raw("ICU.6")).allSatisfy(set -> {
            assertThat(set.recording().leads()).containsExactly("II", "V1");
            assertThat(set.chunk().microvolts()[0]).containsOnly(set.chunk().firstSample() / 50f);
            assertThat(set.chunk().microvolts()[1]).containsOnly(set.chunk().firstSample() / 50f + 1);
        });
        assertThat(IngestRig.get(ingest, "/prometheus")).contains("isoline_ingest_mllp_id_clashes_total 1");
    }

    @Test
    void whatMayBeEcgAndIsNotAnalysedIsKeptAndNamed() throws Exception {
        assertThat(send(
                        port,
                        List.of(
                                message("8", 0, 77, 5),
                                message("8", 0, 131_330, 6).replace("R01", "R40"))))
                .containsExactly("AE", "AE");

        assertThat(rejected(""))
                .anySatisfy(record -> assertThat(record).contains("code 77", "mllp.lead-codes", "5^5^5"));
        assertThat(rejected("ICU.8")).singleElement().asString().contains("no continuous ECG", "6^6^6");
        assertThat(IngestRig.get(ingest, "/prometheus"))
                .contains("isoline_ingest_mllp_unknown_waveforms_total{code=\"77\"} 1");
    }

    /** Each feed is 20 s at 360 Hz. Its first sample is 190 uV, or 78 counts of 10 mV / 4096. */
    @ParameterizedTest
    @CsvSource({
        "private_code, ICU.1.1, II, 20, 190",
        "a_lead_a_message, ICU.1.2, II V5, 40, 190",
        "scaled_unit, ICU.1.3, II, 20, 190.43",
        "alarm_snippet, ICU.1.4, II, 21, 190",
        "never_acknowledge, ICU.1.5, II, 0, 190",
        "latin_1, S_C3_BCd.1.6, II, 20, 190",
        "no_bed, MON-0042, II, 20, 190",
        "two_beds_one_id, ICU.7, II, 40, 190"
    })
    void aGatewaysFeedIsOneRecording(String feed, String id, String leads, int answers, float firstUv)
            throws Exception {
        assertThat(pour(Files.readAllBytes(ReferenceData.path("hl7/" + feed + ".mllp"))))
                .isEqualTo(Collections.nCopies(answers, "AA"));

        List<Envelope> chunks = IngestRig.soon().until(() -> rig.raw(id), all -> all.size() >= 20);
        assertThat(chunks)
                .map(chunk -> chunk.chunk().firstSample())
                .isEqualTo(LongStream.range(0, 20).map(i -> 360 * i).boxed().toList());
        assertThat(chunks.stream().map(Envelope::recording).distinct())
                .extracting(Recording::startedAt, Recording::leads, Recording::calibrated)
                .containsExactly(tuple(START, List.of(leads.split(" ", -1)), true));
        assertThat(chunks.get(0).chunk().microvolts()[0][0]).isCloseTo(firstUv, within(0.01f));
    }

    @Test
    void aBadMessageIsRejectedWithoutItsPatient() throws Exception {
        assertThat(send(
                        port,
                        List.of(message("4", 0, 131_330, 1).replace("|1^1^", "|1^-^"), message("4", 0, 131_330, 2))))
                .containsExactly("AE", "AA");

        assertThat(rejected(""))
                .filteredOn(record -> record.contains("ICU^^4"))
                .singleElement()
                .asString()
                .contains("OBX-5", "1^-^1")
                .doesNotContain("PID", "Placeholder", "4711", "19000101");
    }

    @Test
    void whileKafkaIsAwayNothingIsAcceptedAndAnotherInstanceGoesOnWithTheRecording() throws Exception {
        List<String> messages = messages("5", 0, 1.1, 2.1);
        assertThat(send(port, messages.subList(0, 1))).containsExactly("AA");
        int otherPort = TestPorts.next();
        try (RunningService other = rig.ingest("mllp.port", otherPort, "ingest.timeout-seconds", 2)) {
            rig.close();
            try (Socket deaf = new Socket(InetAddress.getLoopbackAddress(), otherPort)) {
                deaf.getOutputStream()
                        .write(framed(withLeads(2, messages("9", 0, 1)).stream()
                                .map(text -> text.replace("|2.6", "|2.6|||NE|NE"))
                                .toList()));
                assertThat(send(otherPort, messages.subList(1, 2))).containsExactly("AR");
            } finally {
                rig.startBroker();
            }
            awaitPlaces("9", "0@0", "0@100");
            IngestRig.soon().until(() -> send(otherPort, messages).equals(List.of("AA", "AA", "AA")));
            assertThat(IngestRig.get(other, "/prometheus")).contains("transport=\"mllp\"");
        }

        awaitPlaces("5", "0@0", "0@100", "0@200");
    }
}
