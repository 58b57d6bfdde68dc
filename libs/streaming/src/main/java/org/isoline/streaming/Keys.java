package org.isoline.streaming;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.isoline.dsp.alerts.AlertLimit;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.method.Parameter;

/** Every setting of the services and commands. docs/settings.md is made from this list, and any other name is refused. */
public final class Keys {
    private static final List<Setting<?>> ALL = new ArrayList<>();

    public static final Setting<String> BOOTSTRAP =
            add(Setting.text("bootstrap", "The Kafka brokers.").byDefault("127.0.0.1:9092"));
    public static final Setting<String> KAFKA = add(Setting.text(
            "kafka.*", "Any setting of a Kafka client or of Kafka Streams, such as `kafka.security.protocol`."));
    public static final Setting<String> BROKER = add(Setting.text("broker.*", "Any setting of the embedded broker."));
    public static final Setting<String> HOST =
            add(Setting.text("host", "Where HTTP listens. The embedded broker stays on loopback.")
                    .byDefault("127.0.0.1"));
    public static final Setting<Long> PORT = add(Setting.whole(
                    "port",
                    0,
                    65_535,
                    "The HTTP port of the monitor, ingest, filter, detection, averaging, archive or webhook service.")
            .shownAs("8080 to 8086"));
    public static final Setting<Long> IDLE_SECONDS = add(Setting.whole(
                    "idle-seconds",
                    1,
                    86_400,
                    "An HTTP connection or a WebSocket is closed after this long without traffic.")
            .byDefault(120L));
    public static final Setting<String> TOPICS_PREFIX = add(
            Setting.text(
                    "topics.prefix",
                    "Goes before the name of every topic, group and transactional id, such as `test.`, so that installations can share a cluster."));
    public static final Setting<Long> TOPICS_PARTITIONS =
            add(Setting.whole("topics.partitions", 1, 10_000, "The partitions of a new topic.")
                    .byDefault(6L)
                    .shownAs("6; 4 in `up`"));
    public static final Setting<Long> TOPICS_REPLICATION = add(Setting.whole(
                    "topics.replication",
                    -1,
                    9,
                    "The copies of each new partition and changelog; -1 leaves it to the broker.")
            .shownAs("up to 3"));
    public static final Setting<Long> TOPICS_RETENTION_HOURS =
            add(Setting.whole("topics.retention-hours", 1, 1_000_000, "How long a new topic keeps records.")
                    .byDefault(72L));
    public static final Setting<Long> TOPICS_RETENTION_BYTES = add(Setting.whole(
                    "topics.retention-bytes", -1, Long.MAX_VALUE, "How much each partition keeps; -1 lifts the limit.")
            .byDefault(6L << 30)
            .shownAs("6 GiB; 1 GiB in `up`"));
    public static final Setting<String> TOPICS_CONFIG =
            add(Setting.text("topics.config.*", "Any setting of a new topic; `unset` leaves one to the broker."));
    public static final Setting<Boolean> RELAY_JSON = add(Setting.flag(
            "relay.json", "Copies each topic of results to one with the suffix `.json`, for kcat and Kafka Connect."));
    public static final Setting<String> RELAY_REGISTRY_URL = add(
            Setting.text(
                    "relay.registry.url",
                    "An Apicurio Registry, such as `http://HOST:8080/apis/registry/v2`. Copies each topic of results to one with the suffix `.avro`, in Confluent's wire format."));
    public static final Setting<String> RELAY_REGISTRY_USERNAME =
            add(Setting.text("relay.registry.username", "The user at that registry."));
    public static final Setting<String> RELAY_REGISTRY_PASSWORD =
            add(Setting.text("relay.registry.password", "Its password."));
    public static final Setting<String> CHANGELOG_CONFIG =
            add(Setting.text("changelog.config.*", "The same for a new changelog."));
    public static final Setting<Long> THREADS = add(
            Setting.whole("threads", 1, 256, "The stream threads of a stage.").byDefault(1L));
    public static final Setting<Long> STANDBY_REPLICAS =
            add(Setting.whole("standby-replicas", 0, 8, "Copies of the state that other instances keep ready.")
                    .byDefault(0L));
    public static final Setting<String> INSTANCE_ID =
            add(Setting.text("instance-id", "A stable name, under which a restarted instance goes on sooner."));
    public static final Setting<Long> COMMIT_INTERVAL_MS = add(Setting.whole(
                    "commit-interval-ms",
                    1,
                    5000,
                    "Shorter gives less latency, and costs CPU. A stage that lags commits up to 1 s apart.")
            .byDefault(100L));
    public static final Setting<Long> GATHER_MS = add(Setting.whole(
                    "gather-ms",
                    0,
                    1000,
                    "The longest that a busy filter service lets chunks gather; 0 gives less latency, and holds fewer beds.")
            .byDefault(750L));
    public static final Setting<Long> SILENCE_SECONDS = add(Setting.whole(
                    "silence-seconds",
                    1,
                    86_400,
                    "A recording ends after this much silence. Give every service the same.")
            .byDefault(600L));
    public static final Setting<Long> STALL_SECONDS =
            add(Setting.whole("stall-seconds", 1, 86_400, "How long `run` waits without any result.")
                    .byDefault(60L));
    public static final Setting<Boolean> ALLOW_ANONYMOUS =
            add(Setting.flag("allow-anonymous", "Lets a service listen beyond loopback without credentials."));
    public static final Setting<String> ALLOWED_HOSTS =
            add(Setting.text("allowed-hosts", "Further names of the service."));
    public static final Setting<String> ALLOWED_ORIGINS =
            add(Setting.text("allowed-origins", "Pages of other origins that may open its WebSocket."));
    public static final Setting<String> AUTH_WRITER_TOKEN =
            add(Setting.text("auth.writer.NAME.token", "May send ECG."));
    public static final Setting<String> AUTH_WRITER_STREAMS = add(Setting.text(
            "auth.writer.NAME.streams", "The stream ids that this writer may send to, such as `icu-*, bed-7`."));
    public static final Setting<String> AUTH_READER_TOKEN = add(Setting.text(
            "auth.reader.NAME.token", "May use the monitor. A browser asks for it as the password, under any name."));
    public static final Setting<String> AUTH_READER_STREAMS = add(Setting.text(
            "auth.reader.NAME.streams",
            "The stream ids that this reader may see. If one reader or operator has it, each needs it; `*` is all."));
    public static final Setting<String> AUTH_OPERATOR_STREAMS =
            add(Setting.text("auth.operator.NAME.streams", "The same for an operator."));
    public static final Setting<String> AUTH_OPERATOR_TOKEN = add(Setting.text(
            "auth.operator.NAME.token", "May also change beds and acknowledge alerts, which is recorded under NAME."));
    public static final Setting<String> AUTH_ADMIN_TOKEN =
            add(Setting.text("auth.admin.NAME.token", "May read and erase any stream, which is recorded under NAME."));
    public static final Setting<String> AUTH_SCRAPER_TOKEN =
            add(Setting.text("auth.scraper.NAME.token", "May read `/prometheus`."));
    public static final Setting<String> AUTH_JWT_JWKS =
            add(Setting.text("auth.jwt.jwks", "Your issuer's keys, as a URL or a file."));
    public static final Setting<String> AUTH_JWT_ISSUER =
            add(Setting.text("auth.jwt.issuer", "The issuer that a JWT must name."));
    public static final Setting<String> AUTH_JWT_AUDIENCE =
            add(Setting.text("auth.jwt.audience", "The audience that a JWT must name."));
    public static final Setting<Boolean> AUTH_JWT_REQUIRE_STREAMS = add(
            Setting.flag(
                    "auth.jwt.require-streams",
                    "Refuses a reader's or operator's JWT without the claim `isoline_streams`. Always on if a static one has `streams`."));
    public static final Setting<Long> AUTH_JWT_REFRESH_SECONDS = add(Setting.whole(
                    "auth.jwt.refresh-seconds",
                    1,
                    86_400,
                    "How long the issuer's keys are used before they are read again. An unknown key id reads them too.")
            .byDefault(60L));
    public static final Setting<String> TLS_KEY_STORE =
            add(Setting.text("tls.key-store", "A PKCS #12 file, which turns the port to HTTPS."));
    public static final Setting<String> TLS_KEY_STORE_PASSWORD =
            add(Setting.text("tls.key-store-password", "Its password."));
    public static final Setting<Long> INGEST_MAX_BODY_BYTES =
            add(Setting.whole("ingest.max-body-bytes", 1024, 64 << 20, "The largest body or message.")
                    .byDefault(16L << 20)
                    .shownAs("16 MiB"));
    public static final Setting<Long> INGEST_MAX_PENDING_BYTES = add(Setting.whole(
                    "ingest.max-pending-bytes",
                    1024,
                    1L << 36,
                    "All that senders have waiting for Kafka; one client may have half. Beyond it they get 503 at once.")
            .shownAs("4 bodies"));
    public static final Setting<Long> INGEST_TIMEOUT_SECONDS =
            add(Setting.whole("ingest.timeout-seconds", 1, 300, "How long a sender waits for Kafka before it gets 503.")
                    .byDefault(8L));
    public static final Setting<Long> INGEST_BODY_TIMEOUT_SECONDS = add(Setting.whole(
                    "ingest.body-timeout-seconds",
                    1,
                    3600,
                    "A body gets 408 if it pauses for this long, or falls this far behind a rate of 1 kB/s.")
            .byDefault(10L));
    public static final Setting<Long> INGEST_MAX_STREAMS_PER_CLIENT = add(Setting.whole(
                    "ingest.max-streams-per-client",
                    1,
                    1_000_000,
                    "Live streams of one authenticated user, or else of one address. All of MQTT is one client.")
            .byDefault(10_000L));
    public static final Setting<Long> INGEST_MAX_HELD_VALUES = add(Setting.whole(
                    "ingest.max-held-values",
                    1,
                    100_000_000,
                    "A pipeline's filter delay in samples, times the leads. Every profile fits at 32 leads and 2,000 Hz.")
            .byDefault(500_000L));
    public static final Setting<Long> INGEST_MAX_UPLOAD_BYTES = add(Setting.whole(
                    "ingest.max-upload-bytes",
                    1024,
                    1L << 44,
                    "The largest file. A week of 12 leads at 1,000 Hz has 14.5 GB as EDF.")
            .byDefault(32L << 30)
            .shownAs("32 GiB"));
    public static final Setting<String> INGEST_UPLOAD_DIR =
            add(Setting.text("ingest.upload-dir", "Where an uploaded file waits until Kafka has its samples.")
                    .byDefault("isoline-data/uploads"));
    public static final Setting<String> MQTT_URL =
            add(Setting.text("mqtt.url", "`mqtt://HOST:PORT`, or `mqtts://` for TLS with the JVM's trust store."));
    public static final Setting<String> MQTT_TOPIC =
            add(Setting.text("mqtt.topic", "The topic filter. Its last `+` is the stream's id.")
                    .byDefault("isoline/streams/+/chunks"));
    public static final Setting<String> MQTT_CLIENT_ID =
            add(Setting.text("mqtt.client-id", "Names the persistent session.").byDefault("isoline-ingest"));
    public static final Setting<String> MQTT_USERNAME =
            add(Setting.text("mqtt.username", "The user at the MQTT broker."));
    public static final Setting<String> MQTT_PASSWORD = add(Setting.text("mqtt.password", "Its password."));
    public static final Setting<Long> MLLP_PORT =
            add(Setting.whole("mllp.port", 0, 65_535, "Turns HL7 v2 over MLLP on, as `--mllp-port` does."));
    public static final Setting<String> MLLP_HOST =
            add(Setting.text("mllp.host", "Where MLLP listens.").shownAs("`host`"));
    public static final Setting<String> MLLP_KEY_STORE =
            add(Setting.text("mllp.key-store", "The service's key and certificate, as PKCS #12."));
    public static final Setting<String> MLLP_KEY_STORE_PASSWORD =
            add(Setting.text("mllp.key-store-password", "Its password."));
    public static final Setting<String> MLLP_CLIENT_CA =
            add(Setting.text("mllp.client-ca", "The authorities of the clients' certificates, as PEM."));
    public static final Setting<String> MLLP_PIPELINE =
            add(Setting.text("mllp.pipeline", "The pipeline of every recording that comes this way.")
                    .byDefault("")
                    .shownAs("that of live beds"));
    public static final Setting<String> MLLP_LEAD_CODES = add(
            Setting.text(
                    "mllp.lead-codes",
                    "The leads of a gateway's private codes, such as `31=II,32=V,44=none`. `none` is a signal that is no ECG."));
    public static final Setting<String> MLLP_DEVICE_ID = add(Setting.text(
            "mllp.device-id",
            "`OBX-18`, `MSH-3` or `MSH-4`: the field that gives the stream's id where PV1-3 is empty."));
    public static final Setting<Long> MLLP_MAX_CONNECTIONS =
            add(Setting.whole("mllp.max-connections", 1, 10_000, "Further connections are closed.")
                    .byDefault(500L));
    public static final Setting<Long> MLLP_MAX_MESSAGE_BYTES =
            add(Setting.whole("mllp.max-message-bytes", 1024, 16 << 20, "A longer message gets `AE`.")
                    .byDefault(1L << 20)
                    .shownAs("1 MiB"));
    public static final Setting<String> ARCHIVE_DIR =
            add(Setting.text("archive.dir", "The archive's folder. The monitor looks back in it only if this is set.")
                    .byDefault("isoline-data/archive"));
    public static final Setting<Long> ARCHIVE_RETENTION_DAYS = add(Setting.whole(
            "archive.retention-days",
            1,
            100_000,
            "Closed files that were last written longer ago are removed, once an hour. Without it nothing is."));
    public static final Setting<Long> ARCHIVE_COMMIT_SECONDS = add(Setting.whole(
                    "archive.commit-seconds", 1, 45, "How soon archived samples can be read. Shorter times cost space.")
            .byDefault(20L));
    public static final Setting<Long> MONITOR_HISTORY_SECONDS = add(Setting.whole(
                    "monitor.history-seconds", 15, 3600, "The signal that is kept of each bed, if the memory allows.")
            .byDefault(120L));
    public static final Setting<Long> MONITOR_MEMORY_MB = add(Setting.whole(
                    "monitor.memory-mb",
                    1,
                    1 << 20,
                    "For the samples of all beds, shared evenly, and 8 MB a bed at most.")
            .shownAs("256, or a quarter of a smaller heap; a sixteenth in `up`"));
    public static final Setting<Long> MONITOR_MAX_BEDS = add(Setting.whole(
                    "monitor.max-beds",
                    1,
                    1_000_000,
                    "Beyond it the page warns, and only a stream in alert gets a bed.")
            .byDefault(10_000L));
    public static final Setting<Long> MONITOR_FORGET_MINUTES =
            add(Setting.whole("monitor.forget-minutes", 1, 100_000, "How long a bed without news or alerts stays.")
                    .byDefault(15L));
    public static final Setting<Long> MONITOR_ALERT_HISTORY_DAYS = add(Setting.whole(
                    "monitor.alert-history-days",
                    1,
                    3650,
                    "How far the history reaches, with up to 1,000 alerts a bed. `export` has them all.")
            .byDefault(30L));
    public static final Setting<String> WEBHOOK_URL =
            add(Setting.text("webhook.NAME.url", "Where alerts and other events are posted."));
    public static final Setting<String> WEBHOOK_SECRET = add(Setting.text(
            "webhook.NAME.secret", "Signs them: `whsec_`, and then the output of `openssl rand -base64 32`."));
    public static final Setting<String> WEBHOOK_STREAMS = add(Setting.text(
                    "webhook.NAME.streams",
                    "The stream ids whose events it gets. If one webhook has it, each needs it.")
            .shownAs("all"));

    public static final Setting<Long> ALERTS_SILENT_SECONDS = add(Setting.whole(
                    "alerts.silent-seconds",
                    1,
                    86_400,
                    "SILENT is raised when a device has sent nothing for this long.")
            .byDefault(10L));

    /** The limits that stand in for those which a pipeline does not give. */
    public static final Map<AlertLimit, Setting<Long>> ALERT_LIMITS = Arrays.stream(AlertLimit.values())
            .collect(Collectors.toUnmodifiableMap(limit -> limit, limit -> add(of(limit))));

    private Keys() {}

    public static List<Setting<?>> all() {
        return List.copyOf(ALL);
    }

    private static <T> Setting<T> add(Setting<T> setting) {
        ALL.add(setting);
        return setting;
    }

    private static Setting<Long> of(AlertLimit limit) {
        Parameter.Range range = limit.parameter().range().orElseThrow();
        return Setting.whole(
                        limit.setting(),
                        (long) range.min(),
                        (long) range.max(),
                        "Alert limit: " + limit.parameter().summary() + ".")
                .byDefault((long) AlertLimits.DEFAULT.get(limit));
    }
}
