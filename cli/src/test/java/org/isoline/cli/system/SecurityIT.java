package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.isoline.cli.TestPorts;
import org.isoline.cli.local.EmbeddedBroker;
import org.isoline.dsp.Chunk;
import org.isoline.formats.OutsideTool;
import org.isoline.ingest.IngestService;
import org.isoline.monitor.MonitorService;
import org.isoline.service.RunningService;
import org.isoline.service.Service;
import org.isoline.service.security.Access;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Credentials, foreign pages and TLS, with every service on a broker that wants SASL. */
@Timeout(300)
class SecurityIT {
    private static final String WRITER = "writer-0123456789abcdef";
    private static final String READER = "reader-0123456789abcdef";
    private static final String SCRAPER = "scraper-0123456789abcdef";
    private static final String KAFKA_PASSWORD = "kafkaSecret0123456789";
    private static final String ISSUER = "https://issuer.example";

    @TempDir
    static Path folder;

    private static final Deque<AutoCloseable> open = new ArrayDeque<>();
    private static Map<String, String> sasl;
    private static Map<String, String> guarded;
    private static RSAKey key;
    private static int ingest;
    private static int monitor;

    @BeforeAll
    static void start() throws Exception {
        EmbeddedBroker broker = SaslBroker.start(folder.resolve("kafka"), List.of("isoline"), KAFKA_PASSWORD, Map.of());
        open.push(broker);
        Path config = Files.writeString(
                folder.resolve("isoline.properties"),
                "kafka.security.protocol=SASL_PLAINTEXT\nkafka.sasl.mechanism=PLAIN\nkafka.sasl.jaas.config="
                        + SaslBroker.login("isoline", KAFKA_PASSWORD) + "\n");
        sasl = Map.of(
                "ISOLINE_CONFIG",
                config.toString(),
                "ISOLINE_BOOTSTRAP",
                broker.bootstrap(),
                "ISOLINE_TOPICS_PARTITIONS",
                "1");
        key = new RSAKeyGenerator(2048).keyID("site").generate();
        guarded = with(
                sasl,
                "ISOLINE_AUTH_WRITER_WARD3_TOKEN",
                WRITER,
                "ISOLINE_AUTH_WRITER_WARD3_STREAMS",
                "ward3-*, bed.7",
                "ISOLINE_AUTH_READER_NURSES_TOKEN",
                READER,
                "ISOLINE_AUTH_SCRAPER_METRICS_TOKEN",
                SCRAPER);
        Map<String, String> withJwt = jwt(
                guarded,
                Files.writeString(folder.resolve("jwks.json"), new JWKSet(key).toString(true))
                        .toString());
        ingest = start(IngestService.SERVICE, withJwt).getPort();
        monitor = start(MonitorService.SERVICE, withJwt).getPort();
    }

    @AfterAll
    static void stop() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }

    @Test
    void aWritersTokenCoversItsStreamsAndNoOthers() {
        assertThat(Stream.of("ward3-a", "bed.7", "bed.70", "ward4-a")
                        .map(id -> Web.status(bearer(post(ingest, id), WRITER))))
                .containsExactly(202, 202, 403, 403);
        assertThat(Stream.of(READER, SCRAPER, WRITER + "x", "")
                        .map(token -> Web.status(bearer(post(ingest, "ward3-a"), token))))
                .containsExactly(403, 403, 401, 401);
        assertThat(Web.status(post(ingest, "ward3-a"))).isEqualTo(401);
    }

    @Test
    void aWriterIsHeldToItsStreamsOnTheSocketInFhirAndInAnAvroBody() {
        String authorization = "Authorization: Bearer " + WRITER;
        byte[] ofAnother = SignalTopic.RAW.encode(new Envelope(
                new Recording("ward4-a", Instant.EPOCH, 360, List.of("II"), "", true),
                new Chunk(0, new float[1][9]),
                false,
                false));

        assertThat(Stream.of("ward3-s", "ward4-s")
                        .map(id -> upgrade(ingest, "/v1/streams/" + id + "/socket", authorization)))
                .containsExactly(101, 403);
        assertThat(upgrade(ingest, "/v1/streams/ward3-s/socket")).isEqualTo(401);
        assertThat(Stream.of("ward3-f", "ward4-f")
                        .map(id -> Web.status(bearer(Web.request(ingest, "/v1/streams/" + id + "/observations"), WRITER)
                                .header("Content-Type", "application/fhir+json")
                                .POST(HttpRequest.BodyPublishers.ofString("{}")))))
                .containsExactly(400, 403);
        assertThat(Web.status(bearer(Web.request(ingest, "/v1/streams/ward3-a/chunks"), WRITER)
                        .header("Content-Type", "application/avro")
                        .POST(HttpRequest.BodyPublishers.ofByteArray(ofAnother))))
                .isEqualTo(400);
    }

    @Test
    void thePageTheApiAndTheSocketNeedAReader() throws IOException {
        String basic =
                "Basic " + Base64.getEncoder().encodeToString(("anyone:" + READER).getBytes(StandardCharsets.UTF_8));
        for (String path : List.of("/", "/v1/streams")) {
            assertThat(Web.answer(Web.request(monitor, path))
                            .orElseThrow()
                            .headers()
                            .allValues("WWW-Authenticate"))
                    .anyMatch(scheme -> scheme.startsWith("Basic"));
            assertThat(Stream.of(READER, WRITER, SCRAPER, "wrong")
                            .map(token -> Web.status(bearer(Web.request(monitor, path), token))))
                    .containsExactly(200, 403, 403, 401);
            assertThat(Web.status(Web.request(monitor, path).header("Authorization", basic)))
                    .isEqualTo(200);
        }
        assertThat(upgrade(monitor, "/v1/live")).isEqualTo(401);
        assertThat(upgrade(monitor, "/v1/live", "Authorization: " + basic)).isEqualTo(101);
        assertThat(upgrade(monitor, "/v1/live", "Authorization: " + basic, "Origin: https://elsewhere.example"))
                .isEqualTo(403);
    }

    @Test
    void noAnswerMayBeStoredButThePageItself() {
        assertThat(Stream.of("/v1/streams", "/v1/streams/unknown", "/v1/history", "/")
                        .map(path -> Web.answer(bearer(Web.request(monitor, path), READER))
                                .orElseThrow()
                                .headers()
                                .allValues("Cache-Control")))
                .containsExactly(List.of("no-store"), List.of("no-store"), List.of("no-store"), List.of("no-cache"));
    }

    @Test
    void aKeyThatIsWithdrawnFromAFileDoesNotPassAgainAfterAQuietTime() throws Exception {
        Path file = Files.writeString(folder.resolve("rotated keys.json"), new JWKSet(key).toString(true));
        int port = start(
                        IngestService.SERVICE,
                        with(jwt(sasl, file.toString()), "ISOLINE_AUTH_JWT_REFRESH_SECONDS", "1"))
                .getPort();
        RSAKey next = new RSAKeyGenerator(2048).keyID("site").generate();
        assertThat(Web.status(bearer(post(port, "icu-1"), signed(claims(), key))))
                .isEqualTo(202);

        Files.writeString(file, new JWKSet(next).toString(true));
        Instant stale = Instant.now().plusMillis(1100);
        InProcess.soon().until(() -> Instant.now().isAfter(stale));

        assertThat(Web.status(bearer(post(port, "icu-1"), signed(claims(), key))))
                .isEqualTo(401);
        assertThat(Web.status(bearer(post(port, "icu-1"), signed(claims(), next))))
                .isEqualTo(202);
    }

    @Test
    void healthIsOpenAndMetricsNeedAnyCredentials() {
        for (int port : List.of(ingest, monitor)) {
            assertThat(Web.status(Web.request(port, "/health"))).isEqualTo(200);
            assertThat(Web.status(Web.request(port, "/prometheus"))).isEqualTo(401);
            assertThat(Web.status(bearer(Web.request(port, "/prometheus"), SCRAPER)))
                    .isEqualTo(200);
        }
    }

    @Test
    void aJwtOfTheSitesIssuerGivesWhatItsClaimsSay() throws JOSEException {
        String token = signed(claims(), key);

        assertThat(Stream.of("icu-1", "ward3-a").map(id -> Web.status(bearer(post(ingest, id), token))))
                .containsExactly(202, 403);
        assertThat(Web.status(bearer(Web.request(monitor, "/v1/streams"), token)))
                .isEqualTo(403);
        assertThat(Web.status(bearer(
                        Web.request(monitor, "/v1/streams"),
                        signed(claims().claim("scope", "openid isoline.read"), key))))
                .isEqualTo(200);
    }

    @Test
    void entrasClaimsGiveRightsAndAnIssuersClockMayBeALittleAhead() throws JOSEException {
        List<String> tokens = List.of(
                signed(claims().claim("scp", "User.Read isoline.read"), key),
                signed(
                        claims().claim("roles", List.of("isoline.operate"))
                                .notBeforeTime(Date.from(Instant.now().plusSeconds(30))),
                        key),
                signed(claims().claim("roles", List.of("other")), key),
                signed(
                        claims().claim("scp", "isoline.read")
                                .notBeforeTime(Date.from(Instant.now().plusSeconds(1800))),
                        key));

        assertThat(tokens.stream().map(token -> Web.status(bearer(Web.request(monitor, "/v1/streams"), token))))
                .containsExactly(200, 200, 403, 401);
    }

    private static String ticket(int port, String token) {
        return Web.body(bearer(Web.request(port, "/v1/live/ticket"), token))
                .replaceAll("\\{\"ticket\":\"(.*)\"}", "$1");
    }

    /** As the holder of the token could make it. */
    private static String homeMadeTicket(String name, String token, String scope, int seconds) throws JOSEException {
        SignedJWT ticket = new SignedJWT(
                new JWSHeader(JWSAlgorithm.HS256),
                new JWTClaimsSet.Builder()
                        .subject(name)
                        .claim("rights", Map.of("scope", scope))
                        .expirationTime(Date.from(Instant.now().plusSeconds(seconds)))
                        .build());
        ticket.sign(new MACSigner("isoline socket ticket " + token));
        return ticket.serialize();
    }

    @Test
    void aReadersTicketOpensTheSocketOfAnyInstanceAndNothingElse() throws JOSEException {
        String ticket = ticket(start(MonitorService.SERVICE, guarded).getPort(), READER);

        assertThat(Stream.of(
                                ticket,
                                ticket(monitor, signed(claims().claim("scope", "isoline.read isoline.operate"), key)),
                                homeMadeTicket("nurses", READER, "isoline.read", 600),
                                homeMadeTicket("nurses", READER, "isoline.read", -1),
                                homeMadeTicket("metrics", SCRAPER, "isoline.read", 600),
                                READER,
                                "")
                        .map(given -> upgrade(monitor, "/v1/live?ticket=" + given)))
                .containsExactly(101, 101, 101, 401, 401, 401, 401);
        assertThat(Stream.of("/v1/streams", "/v1/live/ticket")
                        .map(path -> Web.status(Web.request(monitor, path + "?ticket=" + ticket))))
                .containsOnly(401);
        assertThat(Web.status(bearer(Web.request(monitor, "/v1/streams"), ticket)))
                .isEqualTo(401);
        assertThat(Web.status(bearer(Web.request(monitor, "/v1/live/ticket"), WRITER)))
                .isEqualTo(403);
    }

    @Test
    void behindNginxTheSocketAndTheActionsWorkWithOurConfigurationAndNotWithItsDefaults() throws IOException {
        String nginx = OutsideTool.named("nginx", "nginx");
        String operator = "operator-0123456789abcdef";
        int upstream = start(
                        MonitorService.SERVICE,
                        with(
                                guarded,
                                "ISOLINE_ALLOWED_HOSTS",
                                "isoline-monitor",
                                "ISOLINE_AUTH_OPERATOR_EVE_TOKEN",
                                operator))
                .getPort();
        int ours = TestPorts.next();
        int defaults = TestPorts.next();
        Path configuration = Files.writeString(folder.resolve("nginx.conf"), """
                daemon off; master_process off; pid nginx.pid; events {}
                http {
                    access_log off; %s
                    upstream isoline-monitor { server 127.0.0.1:%d; }
                    server { listen 127.0.0.1:%d; include "%s"; }
                    server { listen 127.0.0.1:%d; location / { proxy_pass http://isoline-monitor; } }
                }""".formatted(
                        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                                .map(use -> use + "_temp_path nginx;")
                                .collect(Collectors.joining()),
                        upstream,
                        ours,
                        Path.of("../deploy/nginx/isoline.conf").toAbsolutePath(),
                        defaults));
        try (Processes processes = new Processes(folder)) {
            processes.start(
                    "nginx",
                    List.of(nginx, "-p", folder.toString(), "-e", "stderr", "-c", configuration.toString()),
                    Map.of());
            processes.awaitThat("nginx", () -> Web.status(Web.request(ours, "/health/liveness")) == 200);

            assertThat(Stream.of(ours, defaults)
                            .map(port -> upgrade(
                                    port,
                                    "/v1/live?ticket=" + ticket(port, READER),
                                    "Origin: http://127.0.0.1:" + port)))
                    .containsExactly(101, 403);
            assertThat(upgrade(ours, "/v1/live?ticket=" + ticket(ours, READER), "Origin: https://elsewhere.example"))
                    .isEqualTo(403);
            assertThat(Web.status(bearer(post(ingest, "ward3-proxied"), WRITER)))
                    .isEqualTo(202);
            IntFunction<Integer> label =
                    port -> Web.status(bearer(Web.request(port, "/v1/streams/ward3-proxied/label"), operator)
                            .header("Origin", "http://127.0.0.1:" + port)
                            .header("Content-Type", "application/json")
                            .PUT(HttpRequest.BodyPublishers.ofString("{\"label\": \"Ann\"}")));
            processes.awaitThat("a label", () -> label.apply(ours) == 202);
            assertThat(label.apply(defaults)).isEqualTo(403);
        }
    }

    @Test
    void anyOtherJwtIsRefusedWhereverTheKeysComeFrom() throws Exception {
        HttpServer issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        issuer.createContext("/", exchange -> {
            byte[] keys = new JWKSet(key).toString(true).getBytes(StandardCharsets.UTF_8);
            exchange.sendResponseHeaders(200, keys.length);
            try (OutputStream body = exchange.getResponseBody()) {
                body.write(keys);
            }
        });
        issuer.start();
        open.push(() -> issuer.stop(0));
        int byUrl = start(
                        IngestService.SERVICE,
                        jwt(sasl, "http://127.0.0.1:" + issuer.getAddress().getPort() + "/jwks"))
                .getPort();
        int staticOnly = start(IngestService.SERVICE, guarded).getPort();
        List<String> bad = List.of(
                new PlainJWT(claims().build()).serialize(),
                signed(claims(), new RSAKeyGenerator(2048).keyID("site").generate()),
                signed(claims().issuer("https://other.example"), key),
                signed(claims().audience("billing"), key),
                signed(claims().expirationTime(Date.from(Instant.EPOCH)), key),
                signed(claims().expirationTime(null), key));

        assertThat(Web.status(bearer(post(byUrl, "icu-1"), signed(claims(), key))))
                .isEqualTo(202);
        for (int port : List.of(ingest, byUrl, staticOnly)) {
            assertThat(bad.stream().map(token -> Web.status(bearer(post(port, "icu-1"), token))))
                    .containsOnly(401);
        }
    }

    @Test
    void whileTheIssuerIsAwayItsLastKeysHoldAndWithoutAnyTheAnswerIsToTryAgain() throws Exception {
        AtomicReference<Optional<RSAKey>> published = new AtomicReference<>(Optional.empty());
        AtomicInteger refusals = new AtomicInteger();
        HttpServer issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        issuer.createContext("/jwks", exchange -> {
            Optional<String> keys = published.get().map(one -> new JWKSet(one).toString(true));
            exchange.sendResponseHeaders(keys.isPresent() ? 200 : 502, 0);
            try (OutputStream body = exchange.getResponseBody()) {
                body.write(keys.orElse("<h1>Bad Gateway</h1>").getBytes(StandardCharsets.UTF_8));
            }
            refusals.addAndGet(keys.isPresent() ? 0 : 1);
        });
        issuer.start();
        open.push(() -> issuer.stop(0));
        String url = "http://127.0.0.1:" + issuer.getAddress().getPort() + "/jwks";
        int port = start(IngestService.SERVICE, with(jwt(guarded, url), "ISOLINE_AUTH_JWT_REFRESH_SECONDS", "1"))
                .getPort();
        String token = signed(claims(), key);
        Callable<Integer> status = () -> Web.status(bearer(post(port, "icu-1"), token));

        assertThat(Web.answer(bearer(post(port, "icu-1"), token)).orElseThrow()).satisfies(answer -> {
            assertThat(answer.statusCode()).isEqualTo(503);
            assertThat(answer.headers().firstValue("Retry-After")).hasValue("1");
        });
        assertThat(Web.status(bearer(post(port, "ward3-a"), WRITER))).isEqualTo(202);

        published.set(Optional.of(key));
        InProcess.soon().until(status, answer -> answer == 202);

        published.set(Optional.empty());
        refusals.set(0);
        InProcess.soon().until(() -> {
            assertThat(status.call()).isEqualTo(202);
            return refusals.get() >= 2;
        });
        assertThat(Web.status(bearer(post(port, "icu-1"), signed(claims(), new RSAKeyGenerator(2048).generate()))))
                .isEqualTo(401);

        published.set(Optional.of(new RSAKeyGenerator(2048).keyID("next").generate()));
        InProcess.soon().until(status, answer -> answer == 401);

        issuer.stop(0);
        InProcess.soon().until(status, answer -> answer == 503);
    }

    @Test
    void aForeignPageCannotReachAnOpenLocalInstance() throws IOException {
        int port = start(MonitorService.SERVICE, with(sasl, "ISOLINE_ALLOWED_HOSTS", "ward.example"))
                .getPort();

        assertThat(Stream.of(
                                "localhost:" + port,
                                "ward.example",
                                "rebound.example:" + port,
                                "127.0.0.1.rebound.example")
                        .map(host -> raw(port, "/v1/streams", "Host: " + host)))
                .containsExactly(200, 200, 403, 403);
        assertThat(Stream.of("http://127.0.0.1:" + port, "http://127.0.0.1:1", "https://elsewhere.example", "null")
                        .map(origin -> upgrade(port, "/v1/live", "Origin: " + origin)))
                .containsExactly(101, 403, 403, 403);
    }

    @ParameterizedTest
    @CsvSource({
        "ISOLINE_HOST,                    0.0.0.0,           --allow-anonymous",
        "ISOLINE_AUTH_READER_A_TOKEN,     short,             16 characters",
        "ISOLINE_AUTH_WRITER_A_TOKEN,     0123456789abcdefg, auth.writer.a.streams is missing",
        "ISOLINE_AUTH_READERS_A_TOKEN,    0123456789abcdefg, unknown setting",
        "ISOLINE_AUTH_JWT_JWKS,           keys.json,         auth.jwt.issuer is missing"
    })
    void settingsThatWouldLeaveAServiceOpenAreRefused(String name, String value, String message) {
        assertThatThrownBy(() -> new Access(Settings.from(Map.of(name, value))))
                .isInstanceOf(ServiceException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anotherAddressIsTakenWithCredentialsOrWhenItIsMeant() {
        assertThat(new Access(Settings.from(with(guarded, "ISOLINE_HOST", "0.0.0.0"))).host())
                .isEqualTo("0.0.0.0");
        assertThat(new Access(Settings.from(Map.of("ISOLINE_HOST", "0.0.0.0", "ISOLINE_ALLOW_ANONYMOUS", "true")))
                        .host())
                .isEqualTo("0.0.0.0");
        assertThat(new Access(Settings.from(Map.of())).host()).isEqualTo("127.0.0.1");
    }

    @Test
    void aKeyStoreTurnsTlsOn() throws Exception {
        Path store = folder.resolve("tls.p12");
        assertThat(new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "keytool")
                                        .toString(),
                                "-genkeypair",
                                "-keyalg",
                                "EC",
                                "-dname",
                                "CN=localhost",
                                "-ext",
                                "san=ip:127.0.0.1",
                                "-keystore",
                                store.toString(),
                                "-storepass",
                                "storeSecret")
                        .start()
                        .waitFor())
                .isZero();
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(KeyStore.getInstance(store.toFile(), "storeSecret".toCharArray()));
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);

        URI uri = start(
                MonitorService.SERVICE,
                with(
                        guarded,
                        "ISOLINE_TLS_KEY_STORE",
                        store.toString(),
                        "ISOLINE_TLS_KEY_STORE_PASSWORD",
                        "storeSecret"));

        assertThat(uri.getScheme()).isEqualTo("https");
        assertThat(HttpClient.newBuilder()
                        .sslContext(tls)
                        .build()
                        .send(
                                bearer(HttpRequest.newBuilder(uri.resolve("/v1/streams")), READER)
                                        .build(),
                                HttpResponse.BodyHandlers.discarding())
                        .statusCode())
                .isEqualTo(200);
        assertThat(Web.status(Web.request(uri.getPort(), "/health"))).isNotEqualTo(200);
    }

    @Test
    void aStageAndTheCommandsSpeakSaslAndNoSecretReachesALog() {
        try (Processes processes = new Processes(folder)) {
            int port = TestPorts.next();
            processes.isoline(
                    "filter",
                    with(guarded, "ISOLINE_LOG_LEVEL", "DEBUG", "ISOLINE_LIBRARY_LOG_LEVEL", "INFO"),
                    "serve",
                    "filter",
                    "--port",
                    port);
            assertThat(Web.status(bearer(post(ingest, "ward3-sasl"), WRITER))).isEqualTo(202);
            processes.awaitThat(
                    "filtered samples",
                    () -> Web.body(bearer(Web.request(port, "/prometheus"), SCRAPER))
                                    .contains("isoline_samples_total")
                            && Web.status(Web.request(port, "/health/readiness")) == 200);
            processes.isoline("tail", sasl, "tail", "ecg.raw", "--no-follow");
            processes.isoline(
                    "wrong",
                    with(sasl, "ISOLINE_KAFKA_SASL_JAAS_CONFIG", SaslBroker.login("isoline", "wrongSecret")),
                    "tail",
                    "ecg.raw");
            processes.isoline(
                    "mangled",
                    with(
                            sasl,
                            "ISOLINE_KAFKA_SASL_JAAS_CONFIG",
                            SaslBroker.login("isoline", "x").replace(";", " " + KAFKA_PASSWORD + ";")),
                    "tail",
                    "ecg.raw");

            assertThat(Stream.of("tail", "wrong", "mangled").map(processes::exitStatus))
                    .containsExactly(0, 1, 1);
            assertThat(processes.log("tail")).contains("ward3-sasl");
            assertThat(processes.log("wrong"))
                    .hasLineCount(1)
                    .contains("Authentication failed")
                    .doesNotContain("wrongSecret");
            assertThat(processes.log("mangled")).hasLineCount(1).doesNotContain(KAFKA_PASSWORD);
            assertThat(processes.log("filter"))
                    .contains("sasl.jaas.config")
                    .doesNotContain(KAFKA_PASSWORD, WRITER, READER, SCRAPER);
        }
    }

    private static URI start(Service service, Map<String, String> environment) {
        RunningService running = service.start(Cluster.connect(Settings.from(environment)), 0);
        open.push(running);
        return running.uri();
    }

    private static Map<String, String> with(Map<String, String> environment, String... pairs) {
        Map<String, String> more = new HashMap<>(environment);
        for (int i = 0; i < pairs.length; i += 2) {
            more.put(pairs[i], pairs[i + 1]);
        }
        return more;
    }

    private static Map<String, String> jwt(Map<String, String> environment, String keys) {
        return with(
                environment,
                "ISOLINE_AUTH_JWT_JWKS",
                keys,
                "ISOLINE_AUTH_JWT_ISSUER",
                ISSUER,
                "ISOLINE_AUTH_JWT_AUDIENCE",
                "isoline");
    }

    private static JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .subject("gateway")
                .issuer(ISSUER)
                .audience("isoline")
                .expirationTime(Date.from(Instant.now().plus(Duration.ofHours(1))))
                .claim("isoline_streams", List.of("icu-*"));
    }

    private static String signed(JWTClaimsSet.Builder claims, RSAKey signer) throws JOSEException {
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("site").build(), claims.build());
        token.sign(new RSASSASigner(signer));
        return token.serialize();
    }

    private static HttpRequest.Builder post(int port, String streamId) {
        return Web.chunk(
                port,
                new Envelope(
                        new Recording(streamId, Instant.EPOCH, 360, List.of("II"), "", true),
                        new Chunk(0, new float[1][9]),
                        false,
                        false));
    }

    private static HttpRequest.Builder bearer(HttpRequest.Builder request, String token) {
        return request.header("Authorization", "Bearer " + token);
    }

    private static int upgrade(int port, String path, String... headers) {
        return raw(
                port,
                path,
                Stream.concat(
                                Stream.of(
                                        "Host: 127.0.0.1:" + port,
                                        "Connection: Upgrade",
                                        "Upgrade: websocket",
                                        "Sec-WebSocket-Version: 13",
                                        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="),
                                Arrays.stream(headers))
                        .toArray(String[]::new));
    }

    /** Java's client does not let a caller set these headers. */
    private static int raw(int port, String path, String... headers) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream()
                    .write(("GET " + path + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n\r\n")
                            .getBytes(StandardCharsets.UTF_8));
            return Integer.parseInt(
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
                            .readLine()
                            .substring(9, 12));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
