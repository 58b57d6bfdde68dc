package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.isoline.cli.monitor.Browser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An open page, while each service that it depends on is killed and started again by itself. */
@Timeout(900)
class RestartedAloneIT {
    private static final List<String> SERVICES =
            List.of("filter", "monitor", "detection", "ingest", "averaging", "archive");
    /** What the page says while a service is down. */
    private static final List<Map.Entry<String, String>> WORDS = List.of(
            Map.entry("filter", "Service down"),
            Map.entry("monitor", "no connection"),
            Map.entry("detection", "late"),
            Map.entry("ingest", "No data"));

    @Test
    void thePageBlamesTheServiceAndComesBackWithItsLabel(@TempDir Path folder) throws Exception {
        try (Browser browser = new Browser();
                Trial trial = new Trial(folder)) {
            trial.environment.putAll(Map.of(
                    "ISOLINE_ARCHIVE_DIR",
                    folder.resolve("archive").toString(),
                    "ISOLINE_TOPICS_PARTITIONS",
                    "1",
                    "ISOLINE_ALERTS_SILENT_SECONDS",
                    "4"));
            trial.named = true;
            trial.broker("kafka");
            trial.connect("kafka");
            trial.serveAndAwait(SERVICES);
            trial.sendOverHttp(1, 1);
            Hospital.accept(Web.request(trial.port("monitor"), "/v1/streams/bed-0/label")
                    .header("Content-Type", "application/json")
                    .PUT(HttpRequest.BodyPublishers.ofString("{\"label\": \"Ann\"}")));
            browser.open("http://127.0.0.1:" + trial.port("monitor") + "/");

            for (Map.Entry<String, String> words : WORDS) {
                String service = words.getKey();
                awaitWatched(trial, browser);
                trial.processes.kill(service);

                trial.processes.awaitThat(
                        "the page without " + service,
                        () -> browser.texts(".tile .badge, .tile .veil")
                                .toString()
                                .contains(words.getValue()));
                assertThat(browser.texts(".tile .badge").toString()).as(service).doesNotContain("No alerts");
                trial.processes.startAgain(service);
                trial.processes.awaitReady(trial.port(service));
            }
            awaitWatched(trial, browser);
            trial.assertNothingLostOrDoubled();
        }
    }

    private static void awaitWatched(Trial trial, Browser browser) {
        trial.processes.awaitThat(
                "a watched bed",
                () -> browser.texts(".tile[data-live=true] :is(.rate b, .foot bdi)")
                        .toString()
                        .matches("\\[\\d+, Ann]"));
    }
}
