package org.isoline.cli;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.ingest.IngestService;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.service.RunningService;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;

/** A broker of our own, and a device's view of an ingest service on it. */
final class IngestRig implements AutoCloseable {
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path folder;
    private final int port = TestPorts.next();
    private EmbeddedBroker broker;
    final Cluster cluster;

    IngestRig(Path folder) {
        this.folder = folder.resolve("kafka");
        startBroker();
        cluster = Cluster.connect(
                Settings.from(Map.of()).with("bootstrap", broker.bootstrap()).with("topics.partitions", 1));
    }

    static ConditionFactory soon() {
        return await().atMost(Duration.ofMinutes(2)).pollInSameThread();
    }

    void startBroker() {
        broker = new EmbeddedBroker(folder, port);
    }

    /** {@code settings} are keys and values in turn. */
    RunningService ingest(Object... settings) {
        Settings all = cluster.settings();
        for (int i = 0; i < settings.length; i += 2) {
            all = all.with(settings[i].toString(), settings[i + 1]);
        }
        return IngestService.SERVICE.start(Cluster.connect(all), 0);
    }

    /** One lead, each of whose samples is its own index. */
    static String chunk(int firstSample, int length) {
        return """
                {"startedAt": "2026-01-01T08:00:00Z", "firstSample": %d, "rateHz": 250, "leads": ["ii"], "unit": "uV", "samples": [%s]}""".formatted(
                        firstSample,
                        Arrays.toString(IntStream.range(firstSample, firstSample + length)
                                .toArray()));
    }

    static HttpRequest request(RunningService service, String path, String type, HttpRequest.BodyPublisher body) {
        return HttpRequest.newBuilder(service.uri().resolve(path))
                .header("Content-Type", type)
                .POST(body)
                .build();
    }

    static CompletableFuture<HttpResponse<String>> post(RunningService service, String stream, String json) {
        return send(request(
                service,
                "/v1/streams/" + stream + "/chunks",
                "application/json",
                HttpRequest.BodyPublishers.ofString(json)));
    }

    static CompletableFuture<HttpResponse<String>> send(HttpRequest request) {
        return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    }

    static String get(RunningService service, String path) {
        return send(HttpRequest.newBuilder(service.uri().resolve(path)).build())
                .join()
                .body();
    }

    static JsonNode json(String text) {
        try {
            return new ObjectMapper().readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The values that a topic holds now for one stream. */
    static List<byte[]> values(Cluster cluster, Topic<?> topic, String stream) {
        List<byte[]> values = new ArrayList<>();
        try (TopicReader reader = TopicReader.fromStart(cluster, List.of(topic))) {
            reader.readCommitted(List.of(topic), record -> {
                if (new String(record.key(), StandardCharsets.UTF_8).equals(stream)) {
                    values.add(record.value());
                }
            });
        }
        return values;
    }

    List<Envelope> raw(String stream) {
        return values(cluster, Topics.RAW, stream).stream()
                .map(SignalTopic.RAW::decode)
                .toList();
    }

    List<Long> firstSamples(String stream) {
        return raw(stream).stream()
                .map(envelope -> envelope.chunk().firstSample())
                .toList();
    }

    /** A WebSocket that keeps what it is told. */
    static final class Socket implements WebSocket.Listener {
        final List<JsonNode> answers = new CopyOnWriteArrayList<>();
        final CompletableFuture<Integer> closedWith = new CompletableFuture<>();
        final WebSocket out;
        private final StringBuilder partial = new StringBuilder();

        Socket(RunningService service, String stream) {
            out = HTTP.newWebSocketBuilder()
                    .buildAsync(
                            URI.create(
                                    "ws://127.0.0.1:" + service.uri().getPort() + "/v1/streams/" + stream + "/socket"),
                            this)
                    .join();
        }

        @Override
        public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
            partial.append(text);
            if (last) {
                answers.add(json(partial.toString()));
                partial.setLength(0);
            }
            return WebSocket.Listener.super.onText(socket, text, last);
        }

        @Override
        public CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
            closedWith.complete(code);
            return null;
        }

        @Override
        public void onError(WebSocket socket, Throwable error) {
            closedWith.completeExceptionally(error);
        }
    }

    @Override
    public void close() {
        broker.close();
    }
}
