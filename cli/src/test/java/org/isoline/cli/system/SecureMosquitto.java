package org.isoline.cli.system;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.TrustManagerFactory;
import org.isoline.formats.OutsideTool;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;

/** A Mosquitto that wants TLS and a password, and a device that is connected to it. */
final class SecureMosquitto implements AutoCloseable {
    private static final String USER = "ward";
    private static final String PASSWORD = "test-password";

    /** What an ingest process needs to subscribe. */
    final Map<String, String> environment;

    private final Mqtt3BlockingClient device;

    SecureMosquitto(Processes processes, Path folder, int port) throws Exception {
        String mosquitto = OutsideTool.named("mosquitto", "mosquitto");
        Path store = folder.resolve("mqtt.p12");
        OutsideTool.run(new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "mqtt",
                "-dname",
                "CN=127.0.0.1",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                store.toString(),
                "-storepass",
                PASSWORD));
        KeyStore keys = KeyStore.getInstance("PKCS12");
        try (InputStream in = Files.newInputStream(store)) {
            keys.load(in, PASSWORD.toCharArray());
        }
        Path passwords = folder.resolve("mqtt.passwords");
        OutsideTool.run(new ProcessBuilder(
                OutsideTool.named("mosquitto_passwd", "mosquitto"), "-c", "-b", passwords.toString(), USER, PASSWORD));
        Path configuration = Files.write(
                folder.resolve("mosquitto.conf"),
                List.of(
                        "user " + System.getProperty("user.name"),
                        "password_file " + passwords,
                        "max_queued_messages 100000",
                        "set_tcp_nodelay true",
                        "listener " + port + " 127.0.0.1",
                        "certfile "
                                + pem(
                                        folder.resolve("mqtt.crt"),
                                        "CERTIFICATE",
                                        keys.getCertificate("mqtt").getEncoded()),
                        "keyfile "
                                + pem(
                                        folder.resolve("mqtt.key"),
                                        "PRIVATE KEY",
                                        keys.getKey("mqtt", PASSWORD.toCharArray())
                                                .getEncoded())));
        processes.start("mosquitto", List.of(mosquitto, "-c", configuration.toString()), Map.of());
        processes.awaitThat("Mosquitto", () -> processes.log("mosquitto").contains(" running"));
        environment = Map.of(
                "ISOLINE_MQTT_URL",
                "mqtts://127.0.0.1:" + port,
                "ISOLINE_MQTT_USERNAME",
                USER,
                "ISOLINE_MQTT_PASSWORD",
                PASSWORD,
                "JDK_JAVA_OPTIONS",
                "-Djavax.net.ssl.trustStore=" + store + " -Djavax.net.ssl.trustStorePassword=" + PASSWORD);

        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(keys);
        device = Mqtt3Client.builder()
                .serverHost("127.0.0.1")
                .serverPort(port)
                .sslConfig()
                .trustManagerFactory(trust)
                .applySslConfig()
                .simpleAuth()
                .username(USER)
                .password(PASSWORD.getBytes(StandardCharsets.UTF_8))
                .applySimpleAuth()
                .buildBlocking();
        device.connect();
    }

    private static Path pem(Path file, String kind, byte[] content) throws Exception {
        String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
        return Files.writeString(file, "-----BEGIN " + kind + "-----\n" + text + "\n-----END " + kind + "-----\n");
    }

    /** Returns once Mosquitto has the chunk. */
    void publish(Envelope chunk) {
        device.publishWith()
                .topic("isoline/streams/" + chunk.recording().streamId() + "/chunks")
                .qos(MqttQos.AT_LEAST_ONCE)
                .payload(SignalTopic.RAW.encode(chunk))
                .send();
    }

    @Override
    public void close() {
        device.disconnect();
    }
}
