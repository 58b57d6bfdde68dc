package org.isoline.cli.system;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Prints how long the output pauses when a stage is scaled, restarted and killed. It asserts the results, and no time. */
@Tag("long")
@Timeout(1800)
class RestartTimesIT {
    private static final int BEDS = Integer.getInteger("isoline.beds", 200);
    private static final int WARM_UP_SECONDS = Integer.getInteger("isoline.warm-up", 120);

    private Trial trial;
    private Pauses pauses;

    static List<String> stages() {
        return List.of(System.getProperty("isoline.stages", String.join(",", Trial.STAGES))
                .split(",", -1));
    }

    @ParameterizedTest
    @MethodSource("stages")
    void aStageIsScaledRestartedAndKilled(String first, @TempDir Path folder) throws Exception {
        String second = first + "-2";
        try (Trial started = new Trial(folder)) {
            trial = started;
            trial.named = true;
            trial.environment.put("ISOLINE_STANDBY_REPLICAS", "1");
            trial.broker("broker");
            trial.connect("broker");
            trial.serveAndAwait(Trial.STAGES);
            trial.sendToKafka(BEDS, "profile=monitor", 1);
            pauses = trial.closing(new Pauses(trial.cluster));
            trial.runFor(WARM_UP_SECONDS);

            measure("nothing", () -> {});
            measure("starting " + second + ", until it has its share", () -> {
                trial.serve(second);
                awaitBalance(first, second);
            });
            for (String instance : List.of(first, second)) {
                measure("a planned restart of " + instance + ", until it has its share", () -> {
                    trial.processes.stop(instance);
                    trial.processes.startAgain(instance);
                    awaitBalance(first, second);
                });
            }
            measure("kill -9 of " + second + ", which stays away", () -> trial.processes.kill(second));
            measure("kill -9 of " + first + " alone, which starts again", () -> {
                trial.processes.kill(first);
                trial.processes.startAgain(first);
            });
            trial.assertNothingLostOrDoubled();
        }
    }

    private void awaitBalance(String one, String other) {
        trial.processes.awaitThat("balance", () -> {
            double beds = trial.metric(one, "isoline_recordings");
            return Math.abs(beds - BEDS / 2.0) < BEDS / 5.0 && beds + trial.metric(other, "isoline_recordings") == BEDS;
        });
    }

    private void measure(String what, Trial.Harm harm) throws Exception {
        pauses.takeLongestSeconds();
        long start = System.nanoTime();
        harm.inflict();
        double seconds = (System.nanoTime() - start) / 1e9;
        trial.runFor(5);
        System.out.printf(
                Locale.ROOT,
                "%d beds, %s: took %.1f s; the longest pause was %.1f s; load average %.1f%n",
                BEDS,
                what,
                seconds,
                pauses.takeLongestSeconds(),
                ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
    }
}
