package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.isoline.cli.system.InProcess.soon;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.isoline.cli.TestPorts;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Episode;
import org.isoline.dsp.value.Event;
import org.isoline.formats.OutsideTool;
import org.isoline.monitor.MonitorService;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.service.RunningService;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.Recording;
import org.isoline.webhook.WebhookService;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Webhooks and /v1/events, with the test in the place of the detection service. Each test has beds and webhooks of its own. */
@Timeout(300)
class EventsIT {
    private static final String SECRET = "whsec_MDEyMzQ1Njc4OTAxMjM0NTY3ODkwMTIzNDU2Nzg5MDE=";
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    static Path folder;

    private static InProcess system;
    private static KafkaProducer<byte[], byte[]> producer;
    private static int monitor;

    private record Post(String path, Map<String, List<String>> headers, String body, int answer) {
        JsonNode event() {
            return parse(body);
        }
    }

    /** A receiver on loopback. An answer of 0 is none. */
    private static final class Receiver implements AutoCloseable {
        final List<Post> posts = new CopyOnWriteArrayList<>();
        final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        volatile ToIntFunction<JsonNode> answers = event -> 204;

        Receiver() throws IOException {
            server.createContext("/", exchange -> {
                String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
                int answer = answers.applyAsInt(parse(body));
                Map<String, List<String>> headers = new HashMap<>();
                exchange.getRequestHeaders()
                        .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
                posts.add(new Post(exchange.getRequestURI().getPath(), headers, body, answer));
                if (answer > 0) {
                    exchange.getResponseHeaders().add("Location", "/elsewhere");
                    exchange.sendResponseHeaders(answer, -1);
                    exchange.close();
                }
            });
            server.start();
        }

        String url() {
            return "http://127.0.0.1:" + server.getAddress().getPort() + "/hook";
        }

        List<String> taken() {
            return posts.stream()
                    .filter(post -> post.answer == 204)
                    .map(post -> words(post.event()))
                    .toList();
        }

        @Override
        public void close() {
            server.stop(0);
        }
    }

    @BeforeAll
    static void start() {
        system = new InProcess(folder, "topics.partitions", 2, "topics.prefix", "test.");
        producer = system.closing(system.cluster.producer(Map.of()));
        monitor = system.serve(MonitorService.SERVICE, "idle-seconds", 3).uri().getPort();
    }

    @AfterAll
    static void stop() throws Exception {
        system.close();
    }

    @Test
    void aWebhookGetsSignedCloudEventsOfItsStreamsFromItsFirstStartOn() throws Exception {
        alert("a1", Alert.Kind.TACHYCARDIA, true, 100);
        try (Receiver receiver = new Receiver();
                RunningService unused = webhooks(hook("signed", receiver.url(), "a*"))) {
            alert("other", Alert.Kind.ASYSTOLE, true, 1000);
            put(Topics.ALERTS, "a1", new byte[] {1, 2, 3});
            alert("a1", Alert.Kind.ASYSTOLE, true, 1000);
            for (int crashes = 0; crashes < 2; crashes++) {
                put(Topics.LATE_ALERTS, "a1", encoded("a1", Alert.Kind.BRADYCARDIA, true, 500));
            }
            put(
                    Topics.EPISODES,
                    "a1",
                    EventTopic.EPISODES.encode(
                            bed("a1"), Event.of(new Episode(Episode.Kind.PAUSE, 50, 2000, OptionalDouble.empty()))));
            for (EventTopic topic : List.of(EventTopic.EPISODES, EventTopic.ALERTS)) {
                put(topic.topic(), "a1", topic.marker(bed("a1"), 2000, Optional.empty()));
            }

            soon().until(() -> receiver.taken().size() == 5);
            assertThat(receiver.taken())
                    .containsExactlyInAnyOrder(
                            "alert.raised a1 ASYSTOLE 1000",
                            "alert.raised a1 BRADYCARDIA 500 late",
                            "alert.raised a1 BRADYCARDIA 500 late",
                            "episode.ended a1 PAUSE 50",
                            "recording.ended a1 ENDED null")
                    .endsWith("recording.ended a1 ENDED null");
            assertThat(receiver.posts.stream()
                            .map(post -> post.headers.get("webhook-id"))
                            .distinct())
                    .hasSize(4);
            for (Post post : receiver.posts) {
                new Webhook(SECRET).verify(post.body, post.headers);
                assertThat(post.headers.get("content-type")).containsExactly("application/cloudevents+json");
                assertThat(post.headers.get("webhook-id"))
                        .containsExactly(post.event().path("id").asText());
            }
            JsonNode asystole = receiver.posts.stream()
                    .filter(post -> post.body.contains("ASYSTOLE"))
                    .findFirst()
                    .orElseThrow()
                    .event();
            assertThat(Stream.of("/specversion", "/source", "/time", "/data/priority", "/data/seconds")
                            .map(at -> asystole.at(at).asText()))
                    .containsExactly("1.0", "/v1/streams/a1", "2026-01-01T08:00:04Z", "HIGH", "4.0");
            assertThat(events("")).as("the same at /v1/events").contains(asystole);
        }
    }

    @Test
    void anEventThatIsRefusedHoldsUpOnlyItsStreamAtItsReceiverAndOutlastsARestart() throws Exception {
        try (Receiver choosy = new Receiver();
                Receiver mute = new Receiver()) {
            choosy.answers = event -> event.path("subject").asText().equals("b1") ? 307 : 204;
            mute.answers = event -> 0;
            List<Object> choosyHook = hook("choosy", choosy.url(), "b*");
            try (RunningService first = webhooks(choosyHook, hook("mute", mute.url(), "b*"))) {
                alert("b1", Alert.Kind.ASYSTOLE, true, 1000);
                alert("b1", Alert.Kind.ASYSTOLE, false, 2000);
                soon().until(() -> !mute.posts.isEmpty() && choosy.posts.size() > 1);
                alert("b2", Alert.Kind.ASYSTOLE, true, 3000);

                soon().until(() -> choosy.taken().equals(List.of("alert.raised b2 ASYSTOLE 3000")));
                assertThat(Web.body(Web.request(first.uri().getPort(), "/prometheus")))
                        .containsPattern("isoline_webhook_lag_seconds\\{webhook=\"choosy\"} (?!0.0\n)")
                        .contains("isoline_webhook_expired_offsets_total{webhook=\"mute\"} 0")
                        .doesNotContain("/hook");
            }
            alert("b1", Alert.Kind.ASYSTOLE, true, 4000);
            choosy.answers = event -> 204;

            try (RunningService second = webhooks(choosyHook)) {
                soon().untilAsserted(() -> assertThat(choosy.taken())
                        .filteredOn(words -> words.contains("b1"))
                        .containsExactly(
                                "alert.raised b1 ASYSTOLE 1000",
                                "alert.cleared b1 ASYSTOLE 2000",
                                "alert.raised b1 ASYSTOLE 4000"));
                soon().until(() -> second.meters()
                                .get("isoline.webhook.lag.seconds")
                                .gauge()
                                .value()
                        == 0);
            }
            assertThat(choosy.posts).extracting(Post::path).containsOnly("/hook");
            assertThat(choosy.posts.stream()
                            .filter(post -> post.answer == 307)
                            .map(post -> post.headers.get("webhook-id"))
                            .distinct())
                    .hasSize(1);

            choosy.posts.clear();
            alert("b1", Alert.Kind.ASYSTOLE, false, 5000);
            try (RunningService unused = webhooks(choosyHook)) {
                soon().until(() -> !choosy.taken().isEmpty());
                assertThat(choosy.taken())
                        .as("nothing again after a clean stop")
                        .containsExactly("alert.cleared b1 ASYSTOLE 5000");
            }
        }
    }

    @Test
    void theExampleTakesEachEventOnceAndNoneThatIsNotSigned() throws Exception {
        int port = TestPorts.next();
        Path printed = folder.resolve("printed.txt");
        ProcessBuilder example = new ProcessBuilder(
                        OutsideTool.python("hmac", "python3"),
                        "../examples/webhook_receiver.py",
                        "--port",
                        Integer.toString(port))
                .redirectOutput(printed.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        example.environment().put("WEBHOOK_SECRET", SECRET);
        Process receiver = example.start();
        try (RunningService unused = webhooks(hook("example", "http://127.0.0.1:" + port, "c1"))) {
            alert("c1", Alert.Kind.ASYSTOLE, true, 1000);
            alert("c1", Alert.Kind.ASYSTOLE, true, 1000);
            alert("c1", Alert.Kind.ASYSTOLE, false, 2000);

            soon().untilAsserted(() -> assertThat(Files.readAllLines(printed))
                    .containsExactly("alert.raised c1 ASYSTOLE live", "alert.cleared c1 ASYSTOLE live"));
            assertThat(Web.status(Web.request(port, "/")
                            .headers(
                                    "webhook-id",
                                    "x",
                                    "webhook-signature",
                                    "v1,AAAA",
                                    "webhook-timestamp",
                                    Long.toString(Instant.now().getEpochSecond()))
                            .POST(HttpRequest.BodyPublishers.ofString("{}"))))
                    .isEqualTo(401);
        } finally {
            receiver.destroyForcibly();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "webhook.a.url,     ftp://127.0.0.1/hush,          webhook.a.url must be an http",
        "webhook.a.url,     http://me:hush@127.0.0.1/,     without a user",
        "webhook.a.url,     http://127.0.0.1/hush hush,    webhook.a.url must be an http",
        "webhook.a.secret,  hush-hush-hush-hush-hush-hush, webhook.a.secret must be whsec_",
        "webhook.a.secret,  whsec_hush,                    webhook.a.secret must be whsec_",
        "webhook.a.secret,  whsec_hush!,                   webhook.a.secret must be whsec_",
        "webhook.b.streams, icu-*,                         webhook.a.streams is missing",
        "webhook.b.secret,  hush,                          webhook.b.url must be"
    })
    void aWrongSettingIsNamedAndNotQuoted(String key, String value, String message) {
        Settings settings = InProcess.with(
                Settings.from(Map.of()), "webhook.a.url", "http://127.0.0.1/", "webhook.a.secret", SECRET, key, value);

        assertThatThrownBy(() -> WebhookService.isConfigured(settings))
                .hasMessageContaining(message)
                .hasMessageNotContaining("hush");
    }

    @Test
    void pagesGoOnAtAnyMonitorWithoutAGapOrARepeat() {
        String cursor = page(monitor, "after=now").path("next").asText();
        List<String> sent = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            alert("d" + i % 3, Alert.Kind.ASYSTOLE, true, i);
            sent.add("alert.raised d" + i % 3 + " ASYSTOLE " + i);
        }

        List<String> got = new ArrayList<>();
        try (RunningService restarted = MonitorService.SERVICE.start(system.cluster, 0)) {
            for (int i = 0; i < 3; i++) {
                JsonNode page = page(i == 0 ? monitor : restarted.uri().getPort(), "limit=3&after=" + cursor);
                page.path("events").forEach(event -> got.add(words(event)));
                cursor = page.path("next").asText();
                assertThat(page.path("more").asBoolean()).isEqualTo(i < 2);
            }
        }

        assertThat(got).containsExactlyInAnyOrderElementsOf(sent);
        assertThat(got).filteredOn(words -> words.contains("d0")).isSorted();
        assertThat(events("after=" + cursor)).isEmpty();
    }

    @Test
    void serverSentEventsOutlastTheIdleTimeAndGoOnAfterTheLastId() {
        String last;
        try (Stream<String> stream = follow("Accept", "text/event-stream")) {
            Iterator<String> lines = stream.iterator();
            // One a second, for longer than the 3 s after which an idle connection is closed.
            for (int heartbeats = 0; heartbeats < 5; heartbeats++) {
                field(lines, "id");
            }
            alert("e1", Alert.Kind.ASYSTOLE, true, 1000);
            List<String> block = new ArrayList<>();
            while (block.stream().noneMatch(line -> line.startsWith("data:"))) {
                block.add(lines.next());
            }
            assertThat(words(parse(block.get(block.size() - 1).substring(5))))
                    .isEqualTo("alert.raised e1 ASYSTOLE 1000");
            last = field(block.subList(block.size() - 2, block.size()).iterator(), "id");
        }
        alert("e1", Alert.Kind.ASYSTOLE, false, 2000);

        try (Stream<String> stream = follow("Accept", "text/event-stream", "Last-Event-ID", last)) {
            assertThat(words(parse(field(stream.iterator(), "data")))).isEqualTo("alert.cleared e1 ASYSTOLE 2000");
        }
        soon().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("isoline-monitor-events")));
    }

    @Test
    void whatKafkaHasDeletedIsAnErrorForACursorAndIsCountedForAWebhook() throws Exception {
        try (Receiver receiver = new Receiver();
                Admin admin = system.cluster.admin()) {
            List<Object> hook = hook("away", receiver.url(), "f1");
            webhooks(hook).close();
            String cursor = page(monitor, "after=now").path("next").asText();
            RecordMetadata lost = put(Topics.ALERTS, "f1", encoded("f1", Alert.Kind.ASYSTOLE, true, 1000));
            alert("f1", Alert.Kind.ASYSTOLE, false, 2000);
            admin.deleteRecords(Map.of(
                            new TopicPartition(lost.topic(), lost.partition()),
                            RecordsToDelete.beforeOffset(lost.offset() + 1)))
                    .all()
                    .get();

            for (String type : List.of("application/json", "text/event-stream")) {
                HttpResponse<String> answer = Web.answer(Web.request(monitor, "/v1/events?after=" + cursor)
                                .header("Accept", type))
                        .orElseThrow();
                assertThat(answer.statusCode()).isEqualTo(410);
                assertThat(answer.body()).contains("has expired");
            }
            assertThat(Stream.of("after=12", "after=" + "A".repeat(60), "limit=0")
                            .map(query -> Web.status(Web.request(monitor, "/v1/events?" + query))))
                    .containsExactly(400, 410, 400);
            try (RunningService back = webhooks(hook)) {
                soon().until(() -> receiver.taken().equals(List.of("alert.cleared f1 ASYSTOLE 2000")));
                assertThat(back.meters()
                                .get("isoline.webhook.expired.offsets")
                                .counter()
                                .count())
                        .isEqualTo(1);
            }
        }
    }

    private static Stream<String> follow(String... headers) {
        HttpResponse<Stream<String>> answer = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .build()
                .sendAsync(
                        Web.request(monitor, "/v1/events?after=now")
                                .headers(headers)
                                .build(),
                        HttpResponse.BodyHandlers.ofLines())
                .join();
        assertThat(answer.headers().firstValue("Content-Type")).get().asString().startsWith("text/event-stream");
        return answer.body();
    }

    private static String field(Iterator<String> lines, String name) {
        String line = lines.next();
        return line.startsWith(name + ":") ? line.substring(name.length() + 1).strip() : field(lines, name);
    }

    private static List<Object> hook(String name, String url, String streams) {
        return List.of(
                "webhook." + name + ".url",
                url,
                "webhook." + name + ".secret",
                SECRET,
                "webhook." + name + ".streams",
                streams);
    }

    private static RunningService webhooks(List<?>... hooks) {
        Object[] settings = Arrays.stream(hooks).flatMap(List::stream).toArray();
        return WebhookService.SERVICE.start(
                Cluster.connect(InProcess.with(system.cluster.settings(), settings), WebhookService.SERVICE.topics()),
                0);
    }

    private static JsonNode page(int port, String query) {
        HttpResponse<String> answer =
                Web.answer(Web.request(port, "/v1/events?" + query)).orElseThrow();
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return parse(answer.body());
    }

    private static List<JsonNode> events(String query) {
        return page(monitor, query).path("events").valueStream().toList();
    }

    private static String words(JsonNode event) {
        JsonNode data = event.path("data");
        return String.join(
                        " ",
                        event.path("type").asText(),
                        data.path("streamId").asText(),
                        data.path("kind").asText(),
                        data.path("sample").asText())
                + (data.path("late").asBoolean() ? " late" : "");
    }

    private static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Recording bed(String id) {
        return new Recording(id, Instant.parse("2026-01-01T08:00:00Z"), 250, List.of("II"), "", true);
    }

    private static byte[] encoded(String id, Alert.Kind kind, boolean raised, long sample) {
        return EventTopic.ALERTS.encode(bed(id), Event.of(new Alert(kind, raised, sample, OptionalDouble.empty())));
    }

    private static void alert(String id, Alert.Kind kind, boolean raised, long sample) {
        put(Topics.ALERTS, id, encoded(id, kind, raised, sample));
    }

    private static RecordMetadata put(Topic<?> topic, String id, byte[] value) {
        return system.cluster.await(
                producer.send(new ProducerRecord<>(system.cluster.names().of(topic), bed(id).key(), value)));
    }
}
