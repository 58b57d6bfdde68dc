package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.formats.OutsideTool;
import org.isoline.schemas.Topics;
import org.isoline.service.Ports;
import org.isoline.service.RunningService;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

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

    private final int port = Ports.free();
    private Path folder;
    private IngestRig rig;
    private RunningService ingest;

    @BeforeAll
    void start(@TempDir Path temporary) {
        folder = temporary;
        rig = new IngestRig(folder);
        ingest = rig.ingest("mllp.port", port);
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

    @Test
    void aDriftingClockMakesNoHolesAndSendingAllAgainChangesNothing() throws Exception {
        List<String> messages = messages(
                "1",
                IntStream.range(0, 40)
                        .mapToDouble(i -> 1.02 * i + 0.2 * (i % 2))
                        .toArray());

        assertThat(send(
                        port,
                        Stream.concat(messages.stream(), messages.stream()).toList()))
                .hasSize(80)
                .containsOnly("AA");

        assertThat(places("1"))
                .isEqualTo(IntStream.range(0, 40).mapToObj(i -> "0@" + 100 * i).toList());
        assertThat(rig.raw("ICU.1").get(7).chunk().microvolts()[0]).containsOnly(7);
    }

    @Test
    void aLostMessageIsAHoleAndAClockThatStepsBackLosesNoSamples() throws Exception {
        assertThat(send(port, messages("2", 0, 1, 3, 2, 4, 4, 5, 6, 1, 2, -3600, -3599)))
                .containsOnly("AA");

        assertThat(places("2"))
                .containsExactly(
                        "0@0",
                        "0@100",
                        "0@300",
                        "0@200",
                        "0@400",
                        "0@500",
                        "0@600",
                        "0@700",
                        "1@0",
                        "1@100",
                        "-3600@0",
                        "-3600@100");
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

        assertThat(places("3")).containsExactly("0@0", "1@0");
    }

    @Test
    void aBadMessageIsRejectedWithoutItsPatient() throws Exception {
        assertThat(send(
                        port,
                        List.of(message("4", 0, 131_330, 1).replace("|1^1^", "|1^-^"), message("4", 0, 131_330, 2))))
                .containsExactly("AE", "AA");

        assertThat(IngestRig.values(rig.cluster, Topics.REJECTED, ""))
                .singleElement()
                .satisfies(bytes -> assertThat(new String(bytes, StandardCharsets.ISO_8859_1))
                        .contains("ICU^^4", "OBX-5", "1^-^1")
                        .doesNotContain("PID", "Placeholder", "4711", "19000101"));
    }

    @Test
    void whileKafkaIsAwayNothingIsAcceptedAndAnotherInstanceGoesOnWithTheRecording() throws Exception {
        List<String> messages = messages("5", 0, 1.1, 2.1);
        assertThat(send(port, messages.subList(0, 1))).containsExactly("AA");
        int otherPort = Ports.free();
        try (RunningService other = rig.ingest("mllp.port", otherPort, "ingest.timeout-seconds", 2)) {
            rig.close();
            try {
                assertThat(send(otherPort, messages.subList(1, 2))).containsExactly("AR");
            } finally {
                rig.startBroker();
            }
            IngestRig.soon().until(() -> send(otherPort, messages).equals(List.of("AA", "AA", "AA")));
            assertThat(IngestRig.get(other, "/prometheus")).contains("transport=\"mllp\"");
        }

        assertThat(places("5")).containsOnly("0@0", "0@100", "0@200");
    }
}
