package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.isoline.cli.IngestRig.chunk;
import static org.isoline.cli.IngestRig.post;
import static org.isoline.cli.IngestRig.soon;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.GroupState;
import org.isoline.formats.OutsideTool;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.service.RunningService;
import org.isoline.streaming.ServiceException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** MQTT on a real Mosquitto, and what senders see when a broker or the service goes away. */
@Timeout(300)
class IngestOutageIT {
    @TempDir
    static Path folder;

    private static IngestRig rig;
    private final int mqttPort = TestPorts.next();
    private Process mosquitto;

    @BeforeAll
    static void start() {
        rig = new IngestRig(folder);
    }

    @AfterAll
    static void stop() {
        rig.close();
    }

    private void startMosquitto(String... options) throws IOException {
        Path configuration = Files.writeString(
                folder.resolve("mosquitto.conf"),
                "listener " + mqttPort + " 127.0.0.1\nallow_anonymous true\n" + String.join("\n", options) + "\n");
        mosquitto = new ProcessBuilder(OutsideTool.named("mosquitto", "mosquitto"), "-c", configuration.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("mosquitto.log").toFile())
                .start();
    }

    @AfterEach
    void stopMosquitto() throws InterruptedException {
        if (mosquitto != null) {
            mosquitto.destroyForcibly().waitFor();
        }
    }

    private RunningService bridge() {
        return rig.ingest("mqtt.url", "mqtt://127.0.0.1:" + mqttPort);
    }

    private static void awaitSubscribed(RunningService service, int state) {
        soon().until(() -> IngestRig.get(service, "/prometheus").contains("isoline_ingest_mqtt_subscribed " + state));
    }

    private void publish(String stream, String... messages) {
        Mqtt3BlockingClient device = Mqtt3Client.builder()
                .serverHost("127.0.0.1")
                .serverPort(mqttPort)
                .buildBlocking();
        device.connect();
        for (String message : messages) {
            device.publishWith()
                    .topic("isoline/streams/" + stream + "/chunks")
                    .qos(MqttQos.AT_LEAST_ONCE)
                    .payload(message.getBytes(StandardCharsets.UTF_8))
                    .send();
        }
        device.disconnect();
    }

    private static String[] chunks(int from, int to) {
        return IntStream.range(from, to).mapToObj(i -> chunk(i, 1)).toArray(String[]::new);
    }

    /** A chunk may come twice, but none before the one before it. */
    private static void awaitInOrder(String stream, int count) {
        soon().untilAsserted(() -> assertThat(rig.firstSamples(stream).stream().distinct())
                .isEqualTo(LongStream.range(0, count).boxed().toList()));
    }

    @Test
    void mqttWaitsForItsBrokerReconnectsAndRejectsWhatIsBad() throws Exception {
        try (RunningService service = bridge()) {
            startMosquitto();
            awaitSubscribed(service, 1);
            assertThat(IngestRig.get(service, "/prometheus"))
                    .contains("isoline_ingest_mqtt_lost_sessions_total 0", "isoline_ingest_mqtt_downgraded 0");
            publish("mq", chunk(0, 1), "not a chunk", chunk(1, 1).replace("250", "5"), chunk(1, 1));
            awaitInOrder("mq", 2);

            stopMosquitto();
            awaitSubscribed(service, 0);
            startMosquitto();
            awaitSubscribed(service, 1);
            publish("mq", chunks(2, 200));

            awaitInOrder("mq", 200);
            assertThat(IngestRig.get(service, "/prometheus")).contains("isoline_ingest_mqtt_lost_sessions_total 1");
        }
        List<RejectedRecord> rejected = IngestRig.values(rig.cluster, Topics.REJECTED, "mq").stream()
                .map(Topics.REJECTED::decode)
                .toList();
        assertThat(rejected)
                .extracting(RejectedRecord::getReason)
                .containsExactly(RejectionReason.UNDECODABLE, RejectionReason.IMPOSSIBLE);
        assertThat(StandardCharsets.UTF_8
                        .decode(rejected.get(0).getOriginalValue())
                        .toString())
                .isEqualTo("not a chunk");
        assertThat(rejected.get(1).getOriginTopic()).isEqualTo("isoline/streams/mq/chunks");
        assertThat(rejected.get(1).getDetail()).contains("rateHz");
    }

    @Test
    void whatAnOldSubscriptionBringsIsSetAsideAndLostGuaranteesAreReported() throws Exception {
        startMosquitto();
        try (RunningService before = bridge()) {
            awaitSubscribed(before, 1);
        }
        publish("old", chunk(0, 1));
        try (RunningService after =
                rig.ingest("mqtt.url", "mqtt://127.0.0.1:" + mqttPort, "mqtt.topic", "ward/+/ecg")) {
            awaitSubscribed(after, 1);
            soon().untilAsserted(() -> assertThat(IngestRig.values(rig.cluster, Topics.REJECTED, ""))
                    .map(Topics.REJECTED::decode)
                    .extracting(RejectedRecord::getReason, RejectedRecord::getOriginTopic)
                    .containsExactly(tuple(RejectionReason.STRAY, "isoline/streams/old/chunks")));
            assertThat(rig.raw("streams")).isEmpty();
            assertThat(IngestRig.get(after, "/prometheus")).contains("isoline_ingest_mqtt_lost_sessions_total 0");
        }

        stopMosquitto();
        startMosquitto("max_qos 0");
        try (RunningService later = bridge()) {
            soon().untilAsserted(() -> assertThat(IngestRig.get(later, "/prometheus"))
                    .contains("isoline_ingest_mqtt_lost_sessions_total 1", "isoline_ingest_mqtt_downgraded 1"));
        }
    }

    @Test
    void ofTwoInstancesWithOneClientIdOneHoldsTheSessionAndTheOtherResumesIt() throws Exception {
        startMosquitto();
        RunningService first = bridge();
        awaitSubscribed(first, 1);
        try (RunningService second = bridge();
                Admin admin = rig.cluster.admin()) {
            try (first) {
                String group = "isoline-ingest-isoline-ingest@127.0.0.1:" + mqttPort;
                soon().until(
                                () -> admin.describeConsumerGroups(List.of(group))
                                        .all()
                                        .get()
                                        .get(group),
                                both -> both.members().size() == 2 && both.groupState() == GroupState.STABLE);
                publish("shared", chunks(0, 50));
                awaitInOrder("shared", 50);
                assertThat(folder.resolve("mosquitto.log")).content().containsOnlyOnce(" as isoline-ingest ");
            }
            publish("shared", chunks(50, 100));
            awaitInOrder("shared", 100);
            awaitSubscribed(second, 1);
        }
    }

    @Test
    void whileKafkaIsAwayNothingIsAcknowledgedAndNothingIsLost() throws Exception {
        startMosquitto();
        try (RunningService http = rig.ingest(
                "ingest.timeout-seconds", 2, "ingest.max-body-bytes", 1024, "ingest.max-pending-bytes", 20_000)) {
            try (RunningService bridge = bridge()) {
                awaitSubscribed(bridge, 1);
                publish("kept", chunks(0, 5));
                awaitInOrder("kept", 5);
                soon().until(() -> post(http, "away", chunk(0, 1)).join().statusCode() == 202);

                rig.close();
                publish("kept", chunks(5, 100));
                assertTurnedAway(http);
            } finally {
                // The bridge has stopped with messages in hand, and more come while it is down.
                rig.startBroker();
            }
            publish("kept", chunks(100, 110));
            soon().until(() -> post(http, "away", chunk(1, 1)).join().statusCode() == 202);
        }
        try (RunningService bridge = bridge()) {
            awaitSubscribed(bridge, 1);
            awaitInOrder("kept", 110);
        }
        awaitInOrder("away", 2);
    }

    private static void assertTurnedAway(RunningService http) {
        List<CompletableFuture<HttpResponse<String>>> sent =
                Stream.generate(() -> post(http, "away", chunk(1, 1))).limit(30).toList();
        List<HttpResponse<String>> answers =
                sent.stream().map(CompletableFuture::join).toList();
        assertThat(answers).allSatisfy(answer -> {
            assertThat(answer.statusCode()).isEqualTo(503);
            assertThat(answer.headers().firstValue("Retry-After")).hasValue("1");
        });
        assertThat(answers)
                .anyMatch(answer -> answer.body().contains("too much is waiting"))
                .anyMatch(answer -> answer.body().contains("has not taken"));

        IngestRig.Socket socket = new IngestRig.Socket(http, "away");
        socket.out.sendText(chunk(1, 1), true).join();
        assertThat(socket.closedWith.join()).isEqualTo(1013);
        assertThat(socket.answers)
                .extracting(answer -> answer.path("status").asInt())
                .containsExactly(503);
    }

    private static Socket stall(RunningService service, int bytes) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), service.uri().getPort());
        socket.setSoTimeout(120_000);
        socket.getOutputStream()
                .write(
                        ("POST /v1/streams/stalled/chunks HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                                        + "Content-Length: 10000\r\n\r\n" + " ".repeat(bytes))
                                .getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    private static String untilClosed(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    private static void awaitPending(RunningService service, long bytes) {
        soon().until(() ->
                service.meters().get("isoline.ingest.pending.bytes").gauge().value() == bytes);
    }

    @Test
    void bodiesThatStallGiveWayToABedOfTheSameClient() throws IOException {
        try (RunningService service = rig.ingest(
                        "ingest.max-body-bytes",
                        10_000,
                        "ingest.max-pending-bytes",
                        56_000,
                        "ingest.body-timeout-seconds",
                        3600);
                Socket first = stall(service, 9000)) {
            awaitPending(service, 9000 + 4096);
            try (Socket second = stall(service, 9000)) {
                awaitPending(service, 2 * (9000 + 4096));

                soon().until(() -> post(service, "beside", chunk(0, 1)).join().statusCode() == 202);

                assertThat(untilClosed(first)).startsWith("HTTP/1.1 408");
                assertThat(second.getInputStream().available()).isZero();
            }
            awaitPending(service, 0);
        }
        assertThat(rig.firstSamples("beside")).contains(0L);
    }

    @Test
    void aStalledBodyAndAnIdleConnectionAreClosed() throws IOException {
        try (RunningService service = rig.ingest("ingest.body-timeout-seconds", 1, "idle-seconds", 4);
                Socket idle = new Socket(
                        InetAddress.getLoopbackAddress(), service.uri().getPort());
                Socket stalled = stall(service, 9000)) {
            IngestRig.Socket webSocket = new IngestRig.Socket(service, "idle");
            idle.setSoTimeout(60_000);

            assertThat(untilClosed(stalled)).startsWith("HTTP/1.1 408").contains("too slowly");
            assertThat(untilClosed(idle)).isEmpty();
            assertThat(webSocket.closedWith).succeedsWithin(Duration.ofMinutes(1));
            awaitPending(service, 0);
        }
    }

    @ParameterizedTest
    @CsvSource({"tcp://127.0.0.1, beds/+, mqtt.url must be", "mqtt://127.0.0.1:1, beds/#, + for the stream id"})
    void aBadSettingStopsTheStart(String url, String topic, String message) {
        assertThatThrownBy(() -> rig.ingest("mqtt.url", url, "mqtt.topic", topic))
                .isInstanceOf(ServiceException.class)
                .hasMessageContaining(message);
    }
}
