package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.isoline.streaming.wire.Envelope;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded schedules of faults, up to five at a time, and 200 in all. Half of the beds send over HTTP to whichever ingest
 * answers, and half over MQTT with TLS and a password. Odd seeds run with standbys, and every other pair with names.
 */
@Tag("long")
@Timeout(3600)
class FaultScheduleIT {
    private static final int FAULTS = Integer.getInteger("isoline.faults", 200);
    private static final int FAULTS_A_SCHEDULE = Math.min(50, FAULTS);
    private static final int MOST_AT_A_TIME = 5;
    private static final int BEDS = 6;
    private static final List<String> INGESTS = List.of("ingest", "ingest-2");

    private enum Kind {
        KILL,
        KILL_AND_WIPE,
        STOP,
        FREEZE
    }

    private record Fault(Kind kind, String victim) {
        void begin(Processes processes) throws Exception {
            switch (kind) {
                case KILL, KILL_AND_WIPE -> processes.kill(victim);
                case STOP -> processes.stop(victim);
                case FREEZE -> processes.signal(victim, "STOP");
            }
            if (kind == Kind.KILL_AND_WIPE) {
                processes.wipeFolderOf(victim);
            }
        }

        void end(Processes processes) throws Exception {
            if (kind == Kind.FREEZE) {
                processes.signal(victim, "CONT");
            } else {
                processes.startAgain(victim);
            }
        }

        @Override
        public String toString() {
            return kind + " of " + victim;
        }
    }

    static LongStream seeds() {
        long first = Long.getLong("isoline.seed", 1);
        return LongStream.range(first, first + (FAULTS + FAULTS_A_SCHEDULE - 1) / FAULTS_A_SCHEDULE);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theResultsAreThoseOfAnUndisturbedPipeline(long seed, @TempDir Path folder) throws Exception {
        Random random = new Random(new Random(seed).nextLong());
        try (Trial trial = new Trial(folder)) {
            SecureMosquitto mqtt = trial.closing(new SecureMosquitto(trial.processes, folder, trial.port("mqtt")));
            trial.environment.putAll(mqtt.environment);
            trial.environment.put("ISOLINE_STANDBY_REPLICAS", Long.toString(seed & 1));
            // Longer transactions leave more for a fault to cut short, and nine processes then fit a small machine.
            trial.environment.put("ISOLINE_COMMIT_INTERVAL_MS", "500");
            trial.environment.put("ISOLINE_KAFKA_POLL_MS", "50");
            trial.named = (seed & 2) != 0;
            List<String> instances = Stream.of(
                            INGESTS, Trial.STAGES, List.of(Trial.STAGES.get(Math.floorMod(seed, 3)) + "-2", "monitor"))
                    .flatMap(List::stream)
                    .toList();
            trial.broker("broker");
            trial.connect("broker");
            trial.serveAndAwait(instances);
            trial.processes.awaitThat("a subscription", () -> subscriptions(trial) == 1);
            ExecutorService senders = Executors.newFixedThreadPool(BEDS);
            trial.closing(senders::shutdownNow);
            trial.send(
                    BEDS,
                    seed,
                    chunks -> chunks.stream()
                            .map(chunk -> CompletableFuture.supplyAsync(() -> deliver(trial, mqtt, chunk), senders))
                            .toList()
                            .stream()
                            .map(CompletableFuture::join)
                            .reduce(true, Boolean::logicalAnd));

            List<String> victims = new ArrayList<>(instances);
            victims.add("broker");
            for (int left = FAULTS_A_SCHEDULE; left > 0; ) {
                Collections.shuffle(victims, random);
                List<Fault> faults = victims.stream()
                        .limit(Math.min(left, 1 + random.nextInt(MOST_AT_A_TIME)))
                        .map(victim -> new Fault(Kind.values()[random.nextInt(Kind.values().length)], victim))
                        .toList();
                left -= faults.size();
                // Each fault hits a process that is at work. The others may still be recovering from an earlier one.
                awaitReady(
                        trial,
                        instances.stream()
                                .filter(instance -> faults.stream()
                                        .anyMatch(fault ->
                                                fault.victim.equals(instance) || fault.victim.equals("broker")))
                                .toList());
                inflict(trial, faults, random.nextInt(3) == 0 ? 12_000 : random.nextInt(2000));
            }

            awaitReady(trial, instances);
            trial.processes.awaitThat("one subscription", () -> subscriptions(trial) == 1);
            trial.assertNothingLostOrDoubled();
            trial.processes.awaitThat(
                    "all beds on the monitor",
                    () -> Web.body(Web.request(trial.port("monitor"), "/v1/streams"))
                                    .split("\"ENDED\"", -1)
                                    .length
                            == BEDS + 1);
            assertThat(trial.outputs.failures).isEmpty();
        }
    }

    private static void awaitReady(Trial trial, List<String> instances) {
        instances.forEach(instance -> trial.processes.awaitReady(trial.port(instance)));
    }

    private static void inflict(Trial trial, List<Fault> faults, int outageMs) {
        trial.disturb(faults + " for " + outageMs + " ms", () -> {
            for (Fault fault : faults) {
                fault.begin(trial.processes);
            }
            // The length of the outage is part of the schedule: the longer ones outlast sessions and transactions.
            TimeUnit.MILLISECONDS.sleep(outageMs);
            // A service that starts while no broker answers gives up, and it is for its supervisor to try again.
            for (Fault fault : faults.stream()
                    .filter(fault -> fault.victim.equals("broker"))
                    .toList()) {
                long starts = trial.startsOf("broker");
                fault.end(trial.processes);
                trial.processes.awaitThat(
                        "the broker", () -> fault.kind == Kind.FREEZE || trial.startsOf("broker") > starts);
            }
            for (Fault fault : faults.stream()
                    .filter(fault -> !fault.victim.equals("broker"))
                    .toList()) {
                fault.end(trial.processes);
            }
        });
    }

    private static double subscriptions(Trial trial) {
        return INGESTS.stream()
                .mapToDouble(ingest -> trial.metric(ingest, "isoline_ingest_mqtt_subscribed"))
                .sum();
    }

    private static boolean deliver(Trial trial, SecureMosquitto mqtt, Envelope chunk) {
        if (chunk.recording().streamId().hashCode() % 2 == 0) {
            mqtt.publish(chunk);
            return true;
        }
        List<String> inTurn = new ArrayList<>(INGESTS);
        Collections.rotate(inTurn, (int) (chunk.chunk().firstSample() / Devices.CHUNK));
        return inTurn.stream().anyMatch(ingest -> Web.status(Web.chunk(trial.port(ingest), chunk)) == 202);
    }
}
