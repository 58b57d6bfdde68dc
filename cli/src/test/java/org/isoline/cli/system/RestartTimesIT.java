package org.isoline.cli.system;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Prints how long the output pauses when each stage is scaled, restarted and killed, and when all are killed at once. It
 * asserts the results, and no time.
 */
@Tag("long")
@Timeout(1800)
class RestartTimesIT {
    private static final int BEDS = Integer.getInteger("isoline.beds", 200);
    private static final int WARM_UP_SECONDS = Integer.getInteger("isoline.warm-up", 120);
    private static final List<String> STAGES = List.of(
            System.getProperty("isoline.stages", String.join(",", Trial.STAGES)).split(",", -1));

    private Trial trial;
    private Pauses pauses;
    private Admin admin;

    @Test
    void eachStageIsScaledRestartedAndKilled(@TempDir Path folder) throws Exception {
        try (Trial started = new Trial(folder)) {
            trial = started;
            trial.named = true;
            trial.environment.put("ISOLINE_STANDBY_REPLICAS", "1");
            trial.broker("broker");
            trial.connect("broker");
            trial.serveAndAwait(Trial.STAGES);
            trial.sendToKafka(BEDS, "profile=monitor", 1);
            pauses = trial.closing(new Pauses(trial.cluster));
            admin = trial.closing(trial.cluster.admin());
            trial.runFor(WARM_UP_SECONDS);

            measure("nothing", () -> {});
            for (String stage : STAGES) {
                scaleRestartAndKill(stage, stage + "-2");
            }
            measure(
                    "kill -9 of the only " + STAGES.get(0) + ", which starts again",
                    () -> restart(STAGES.subList(0, 1)));
            measure("kill -9 of all stages, which start again", () -> restart(Trial.STAGES));
            trial.assertNothingLostOrDoubled();
        }
    }

    private void scaleRestartAndKill(String first, String second) throws Exception {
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
    }

    private void restart(List<String> instances) {
        instances.forEach(trial.processes::kill);
        instances.forEach(trial.processes::startAgain);
    }

    /** Until each has half of the partitions, and all beds are at work again. */
    private void awaitBalance(String one, String other) {
        trial.processes.awaitReady(trial.port(one));
        trial.processes.awaitReady(trial.port(other));
        trial.processes.awaitThat("balance", () -> {
            List<Integer> shares = admin.describeConsumerGroups(List.of("isoline-" + one)).all().get().values().stream()
                    .flatMap(group -> group.members().stream())
                    .map(member -> member.assignment().topicPartitions().size())
                    .toList();
            return shares.size() == 2
                    && shares.get(0).equals(shares.get(1))
                    && shares.get(0) > 0
                    && trial.metric(one, "isoline_recordings") + trial.metric(other, "isoline_recordings") == BEDS;
        });
    }

    private void measure(String what, Trial.Harm harm) throws Exception {
        pauses.takeLongestSeconds();
        LocalTime at = LocalTime.now(ZoneOffset.UTC);
        long start = System.nanoTime();
        harm.inflict();
        double seconds = (System.nanoTime() - start) / 1e9;
        trial.awaitWhatIsSent();
        System.out.printf(
                Locale.ROOT,
                "%tT, %d beds, %s: took %.1f s; the longest pause was %.1f s; load average %.1f%n",
                at,
                BEDS,
                what,
                seconds,
                pauses.takeLongestSeconds(),
                ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
    }
}
