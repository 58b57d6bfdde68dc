package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.cli.IngestRig.chunk;
import static org.isoline.cli.IngestRig.json;
import static org.isoline.cli.IngestRig.post;
import static org.isoline.cli.IngestRig.request;
import static org.isoline.cli.IngestRig.send;
import static org.isoline.cli.IngestRig.soon;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.isoline.dsp.Chunk;
import org.isoline.formats.ReferenceData;
import org.isoline.service.RunningService;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** HTTP and the WebSocket, on a real broker. */
@Timeout(300)
class IngestIT {
    private static IngestRig rig;
    private static RunningService ingest;

    @BeforeAll
    static void start(@TempDir Path folder) {
        rig = new IngestRig(folder);
        ingest = rig.ingest("ingest.max-body-bytes", 5_000_000, "ingest.timeout-seconds", 60);
    }

    @AfterAll
    static void stop() {
        ingest.close();
        rig.close();
    }

    private static JsonNode problem(CompletableFuture<HttpResponse<String>> answer, int status) {
        HttpResponse<String> response = answer.join();
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        assertThat(response.headers().firstValue("Content-Type")).hasValue("application/problem+json");
        assertThat(json(response.body()).path("status").asInt()).isEqualTo(status);
        return json(response.body());
    }

    private static byte[] avro(String stream, long firstSample) {
        Recording recording =
                new Recording(stream, Instant.parse("2026-01-01T08:00:00Z"), 250, List.of("Lead II"), "", true);
        return SignalTopic.RAW.encode(new Envelope(
                recording, new Chunk(firstSample, new float[][] {{1.5f, Float.NaN}}), false, false));
    }

    @Test
    void jsonAndAvroAreOnTheTopicOnceAcknowledged() {
        HttpResponse<String> first = post(ingest, "both", chunk(0, 3)).join();
        HttpResponse<String> second = send(request(
                        ingest,
                        "/v1/streams/both/chunks",
                        "application/avro",
                        BodyPublishers.ofByteArray(avro("both", 3))))
                .join();

        assertThat(List.of(first.statusCode(), second.statusCode())).containsOnly(202);
        assertThat(json(second.body()).path("nextSample").asInt()).isEqualTo(5);
        List<Envelope> raw = rig.raw("both");
        assertThat(raw)
                .extracting(envelope -> envelope.chunk().microvolts()[0])
                .containsExactly(new float[] {0, 1, 2}, new float[] {1.5f, Float.NaN});
        assertThat(raw.get(1).recording()).isEqualTo(raw.get(0).recording());
        assertThat(raw.get(0).recording().leads()).containsExactly("II");
    }

    @Test
    void aLargeChunkIsSplitAndLosesNothing() {
        assertThat(post(ingest, "large", chunk(0, 500_000)).join().statusCode()).isEqualTo(202);

        List<Envelope> raw = rig.raw("large");
        assertThat(raw).hasSizeGreaterThan(2);
        assertThat(raw.stream()
                        .map(envelope -> envelope.chunk().microvolts()[0])
                        .flatMapToInt(lead -> IntStream.range(0, lead.length).map(i -> (int) lead[i]))
                        .toArray())
                .isEqualTo(IntStream.range(0, 500_000).toArray());
    }

    @Test
    void everyRefusalIsAProblemAndLeavesNothingBehind() {
        String path = "/v1/streams/refused/chunks";
        byte[] huge = chunk(0, 700_000).getBytes(StandardCharsets.UTF_8);

        assertThat(problem(post(ingest, "refused", chunk(-5, 1)), 400)
                        .path("field")
                        .asText())
                .isEqualTo("firstSample");
        assertThat(problem(post(ingest, ".hidden", chunk(0, 1)), 400)
                        .path("field")
                        .asText())
                .isEqualTo("id");
        assertThat(problem(post(ingest, "refused", "{\"rateHz\": "), 400)
                        .path("detail")
                        .asText())
                .contains("not valid JSON");
        assertThat(problem(post(ingest, "refused", ""), 400).path("detail").asText())
                .contains("one JSON object");
        assertThat(problem(
                                send(request(
                                        ingest,
                                        path,
                                        "application/avro",
                                        BodyPublishers.ofByteArray(avro("other", 0)))),
                                400)
                        .path("field")
                        .asText())
                .isEqualTo("streamId");
        problem(
                send(request(ingest, path, "application/x-www-form-urlencoded", BodyPublishers.ofString(chunk(0, 1)))),
                415);
        problem(send(request(ingest, "/v1/chunks", "application/json", BodyPublishers.noBody())), 404);
        problem(send(request(ingest, path, "application/json", BodyPublishers.ofByteArray(huge))), 413);
        problem(
                send(request(
                        ingest,
                        path,
                        "application/json",
                        BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(huge)))),
                413);

        assertThat(rig.raw("refused")).isEmpty();
        soon().until(() -> IngestRig.get(ingest, "/prometheus").contains("isoline_ingest_pending_bytes 0.0"));
    }

    @Test
    void oneStreamTooManyIsToldWhenToComeBack() {
        try (RunningService tight = rig.ingest("ingest.max-streams-per-client", 1, "ingest.timeout-seconds", 60)) {
            assertThat(post(tight, "only", chunk(0, 1)).join().statusCode()).isEqualTo(202);

            CompletableFuture<HttpResponse<String>> second = post(tight, "one-more", chunk(0, 1));

            problem(second, 429);
            assertThat(second.join().headers().firstValue("Retry-After")).hasValue("60");
        }
    }

    @Test
    void theExamplesOfTheOpenApiDocumentAreTaken() {
        JsonNode paths = json(IngestRig.get(ingest, "/openapi.json")).path("paths");
        paths.properties()
                .forEach(path -> path.getValue()
                        .at("/post/requestBody/content")
                        .properties()
                        .forEach(type -> {
                            if (type.getValue().has("example")) {
                                send(request(
                                                ingest,
                                                path.getKey().replace("{id}", "examples"),
                                                type.getKey(),
                                                BodyPublishers.ofString(type.getValue()
                                                        .get("example")
                                                        .toString())))
                                        .join();
                            }
                        }));

        assertThat(rig.raw("examples"))
                .extracting(envelope -> envelope.chunk().microvolts()[0])
                .containsExactly(new float[] {-145, -120}, new float[] {-145, -120, Float.NaN, 60});
    }

    @Test
    void hl7sExampleJoinsItsSuccessorAndItsSubjectStaysOut() throws IOException {
        String example = Files.readString(ReferenceData.path("formats/fhir/observation-example-sample-data.json"));
        int length =
                json(example).at("/component/0/valueSampledData/data").asText().split(" ", -1).length;
        String next = example.replace(
                "2015-02-19T09:30:35+01:00",
                Instant.parse("2015-02-19T08:30:35Z").plusMillis(10L * length).toString());

        send(request(
                        ingest,
                        "/v1/streams/fhir/chunks?unit=uV",
                        "application/fhir+json",
                        BodyPublishers.ofString(example)))
                .join();
        send(request(
                        ingest,
                        "/v1/streams/fhir/observations?unit=uV&end=true",
                        "application/fhir+json; charset=utf-8",
                        BodyPublishers.ofString(next)))
                .join();

        List<Envelope> raw = rig.raw("fhir");
        assertThat(rig.firstSamples("fhir")).containsExactly(0L, (long) length);
        assertThat(raw.get(1).recording()).isEqualTo(raw.get(0).recording());
        assertThat(raw.get(1).end()).isTrue();
        assertThat(raw.get(0).recording().leads()).containsExactly("I", "II", "III");
        assertThat(raw.get(0).chunk().microvolts()[0][0]).isEqualTo((float) (2048 + 1.612 * 2041));
        assertThat(raw.get(0).recording().toString())
                .doesNotContain(json(example).at("/subject/display").asText());
    }

    @Test
    void aSocketAnswersEachMessageInTurnAndOutlivesABadOne() {
        IngestRig.Socket socket = new IngestRig.Socket(ingest, "socket");
        IntStream.range(0, 50)
                .forEach(i -> socket.out.sendText(chunk(i * 10, 10), true).join());
        socket.out.sendText(chunk(500, 1).replace("250", "5"), true).join();
        socket.out.sendBinary(ByteBuffer.wrap(avro("socket", 500)), true).join();
        socket.out.sendText(chunk(502, 50_000), true).join();

        soon().until(() -> socket.answers.size() == 53);

        assertThat(socket.answers)
                .extracting(answer -> answer.path("seq").asInt())
                .isEqualTo(IntStream.range(0, 53).boxed().toList());
        assertThat(socket.answers)
                .filteredOn(answer -> answer.path("status").asInt() != 202)
                .extracting(answer -> answer.path("seq") + " " + answer.path("field"))
                .containsExactly("50 \"rateHz\"");
        assertThat(rig.firstSamples("socket")).hasSize(52).isSorted().endsWith(490L, 500L, 502L);
        socket.out.abort();
    }

    @Test
    void aMessageOfTooManyFramesClosesItsSocket() {
        IngestRig.Socket socket = new IngestRig.Socket(ingest, "endless");

        socket.out.sendBinary(ByteBuffer.allocate(1 << 20), false).join();
        socket.out.sendBinary(ByteBuffer.allocate(1), false).join();

        assertThat(socket.closedWith.join()).isEqualTo(1009);
    }
}
