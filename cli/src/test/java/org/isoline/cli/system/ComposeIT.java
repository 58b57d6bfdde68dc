package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.isoline.cli.Invocation;
import org.isoline.cli.SimulatedFiles;
import org.isoline.service.security.Access;
import org.isoline.simulator.Patient;
import org.isoline.streaming.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** The services of docker-compose.yml as local processes from the distribution, with the file's own commands and environment. */
@Timeout(600)
class ComposeIT {
    static final Map<String, String> TOKENS = Map.of(
            "SCRAPER_TOKEN",
            "scraper-0123456789abcdef",
            "WRITER_TOKEN",
            "writer-0123456789abcdef",
            "READER_TOKEN",
            "reader-0123456789abcdef");

    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)[^}]*}");
    private static final List<String> SERVICES = List.of(
            "ingest-service",
            "filter-service",
            "detection-service",
            "averaging-service",
            "archive-service",
            "monitor-service");

    @TempDir
    Path folder;

    @Test
    void theWardComesUpWithItsMetricsAndServesReprocessAndBench() throws Exception {
        Map<?, ?> services = (Map<?, ?>) new Yaml()
                .<Map<?, ?>>load(Files.readString(Path.of("../docker-compose.yml")))
                .get("services");
        try (Trial trial = new Trial(folder)) {
            trial.broker("kafka");
            Path launcher = unpackDistribution(trial.processes);
            trial.connect("kafka");
            for (String name :
                    Stream.concat(SERVICES.stream(), Stream.of("simulator")).toList()) {
                start(trial, launcher, name, (Map<?, ?>) services.get(name));
            }
            for (String name : SERVICES) {
                List<?> check = (List<?>) ((Map<?, ?>) ((Map<?, ?>) services.get(name)).get("healthcheck")).get("test");
                URI health = URI.create(check.get(check.size() - 1).toString());
                assertThat((List<?>) ((Map<?, ?>) services.get(name)).get("command"))
                        .last()
                        .hasToString(Integer.toString(health.getPort()));
                trial.processes.awaitThat(
                        name, () -> Web.status(Web.request(trial.port(name), health.getPath())) == 200);
            }

            trial.processes.awaitThat(
                    "eight heart rates",
                    () -> Pattern.compile("\"heartRateBpm\":\\d")
                                    .matcher(get(trial, "monitor-service", "/v1/streams", "READER_TOKEN"))
                                    .results()
                                    .count()
                            == 8);
            String metrics = get(trial, "detection-service", "/prometheus", "SCRAPER_TOKEN")
                    + get(trial, "monitor-service", "/prometheus", "SCRAPER_TOKEN")
                    + get(trial, "archive-service", "/prometheus", "SCRAPER_TOKEN");
            assertThat(metrics).doesNotContain("bed-01");
            for (String file : List.of("../deploy/prometheus/rules.yml", "../deploy/grafana/isoline.json")) {
                assertThat(Pattern.compile("\\b(isoline|kafka|jvm)_\\w+")
                                .matcher(Files.readString(Path.of(file)))
                                .results())
                        // These exist only where their transport is on, and its tests look for them.
                        .filteredOn(name -> !name.group().matches("isoline_(ingest_mqtt|ingest_mllp|webhook)_.*"))
                        .isNotEmpty()
                        .allSatisfy(name -> assertThat(metrics.lines().anyMatch(line -> line.startsWith(name.group())))
                                .as(name.group())
                                .isTrue());
            }
            assertReprocessing(trial);
            assertThat(Invocation.of(
                                    "bench",
                                    "--beds",
                                    3,
                                    "--seconds",
                                    5,
                                    "--warm-up",
                                    0,
                                    "--format",
                                    "csv",
                                    "--bootstrap",
                                    trial.cluster.bootstrap())
                            .succeeds()
                            .out())
                    .containsPattern(",R events,[1-9]")
                    .containsPattern("latency, p99, ms\",\\d");
        }
    }

    private void assertReprocessing(Trial trial) throws IOException {
        String bootstrap = trial.cluster.bootstrap();
        Path record = SimulatedFiles.record(
                folder, "archived", new Patient(3).wanderUv(300).muscleUv(30), 40);
        Invocation.of("replay", record, "--speed", "max", "--profile", "none", "--bootstrap", bootstrap)
                .succeeds();

        Invocation.of("reprocess", "archived", "--as", "again", "--profile", "exercise", "--bootstrap", bootstrap)
                .succeeds();

        String products = "filtered,averaged,beats";
        trial.processes.awaitThat(
                "a whole export",
                () -> Invocation.of("export", "again", "--out", folder, "--write", products, "--bootstrap", bootstrap)
                        .succeeds()
                        .err()
                        .isEmpty());
        Invocation.of(
                        "run",
                        record,
                        "--out",
                        folder.resolve("direct"),
                        "--write",
                        products,
                        "--profile",
                        "exercise",
                        "--direct")
                .succeeds();
        SimulatedFiles.assertSameFiles(
                folder.resolve("again"),
                folder.resolve("direct/archived"),
                "filtered.csv",
                "averaged.csv",
                "beats.csv");
    }

    private Path unpackDistribution(Processes processes) throws IOException {
        try (Stream<Path> built = Files.list(Path.of("target"))) {
            Path archive = built.filter(file -> file.toString().endsWith(".tar.gz"))
                    .findFirst()
                    .orElseThrow()
                    .toAbsolutePath();
            processes.start(
                    "tar",
                    List.of("tar", "-xzf", archive.toString(), "--strip-components=1", "-C", folder.toString()),
                    Map.of());
        }
        assertThat(processes.exitStatus("tar")).isZero();
        return Files.createSymbolicLink(folder.resolve("linked"), Path.of("bin/isoline"));
    }

    /** Only what a container has to itself is changed: its address, its port and its volume. */
    private void start(Trial trial, Path launcher, String name, Map<?, ?> service) {
        Map<String, String> environment = new HashMap<>();
        // An entry without a value is left out unless the user sets it.
        ((Map<?, ?>) service.get("environment")).values().removeIf(Objects::isNull);
        ((Map<?, ?>) service.get("environment"))
                .forEach((key, value) -> environment.put(
                        key.toString(),
                        VARIABLE.matcher(value.toString()).replaceAll(variable -> TOKENS.get(variable.group(1)))));
        assertThat(new Access(Settings.from(environment)).host())
                .isEqualTo(SERVICES.contains(name) ? "0.0.0.0" : "127.0.0.1");
        assertThat(environment.put("ISOLINE_BOOTSTRAP", trial.cluster.bootstrap()))
                .isEqualTo("kafka:9092");
        environment.computeIfPresent(
                "ISOLINE_ARCHIVE_DIR", (key, volume) -> folder.resolve("volume").toString());
        environment.putAll(
                Map.of("ISOLINE_HOST", "127.0.0.1", "JAVA_OPTS", "-Xmx512m " + String.join(" ", ChildJvm.QUICK_START)));

        List<String> command = new ArrayList<>(List.of(launcher.toString()));
        ((List<?>) service.get("command"))
                .forEach(word -> command.add(
                        command.get(command.size() - 1).equals("--port")
                                ? Integer.toString(trial.port(name))
                                : word.toString()));
        trial.processes.start(name, command, environment);
    }

    private static String get(Trial trial, String service, String path, String token) {
        return Web.body(Web.request(trial.port(service), path).header("Authorization", "Bearer " + TOKENS.get(token)));
    }
}
