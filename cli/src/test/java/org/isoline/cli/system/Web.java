package org.isoline.cli.system;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.isoline.dsp.PipelineSpec;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;

/** Plain HTTP to a service on loopback. */
final class Web {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private Web() {}

    static HttpRequest.Builder request(int port, String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofSeconds(20));
    }

    static HttpRequest.Builder chunk(int port, Envelope envelope) {
        Recording recording = envelope.recording();
        String json = """
                {"startedAt": "%s", "firstSample": %d, "rateHz": %s, "leads": %s, "unit": "uV", "samples": %s, "pipeline": {"averaging": "%s"}, "end": %b}""".formatted(
                        recording.startedAt(),
                        envelope.chunk().firstSample(),
                        recording.rateHz(),
                        recording.leads().stream().map(lead -> '"' + lead + '"').toList(),
                        Arrays.deepToString(envelope.chunk().microvolts()),
                        PipelineSpec.parse(recording.pipeline()).settings().get("averaging"),
                        envelope.end());
        return request(port, "/v1/streams/" + recording.streamId() + "/chunks")
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(json));
    }

    /** A second of a FHIR device's signal, at 100 Hz. */
    static HttpRequest.Builder observation(int port, String streamId, Instant effective) {
        String json = """
                {"resourceType": "Observation", "effectiveDateTime": "%s", "code": {"text": "II"},
                 "valueSampledData": {"origin": {"value": 0, "code": "uV"}, "period": 10, "dimensions": 1, "data": "%s"}}""".formatted(effective, "1 ".repeat(100));
        return request(port, "/v1/streams/" + streamId + "/observations")
                .header("Content-Type", "application/fhir+json")
                .POST(HttpRequest.BodyPublishers.ofString(json));
    }

    /** 0 if nothing answers. */
    static int status(HttpRequest.Builder request) {
        return answer(request).map(HttpResponse::statusCode).orElse(0);
    }

    static String body(HttpRequest.Builder request) {
        return answer(request).map(HttpResponse::body).orElse("");
    }

    static Optional<HttpResponse<String>> answer(HttpRequest.Builder request) {
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .handle((response, error) -> Optional.ofNullable(response))
                .join();
    }
}
