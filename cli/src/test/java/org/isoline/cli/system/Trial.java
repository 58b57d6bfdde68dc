package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.isoline.cli.TestPorts;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;

/** A broker and services as processes, with beds that keep sending while a test does harm to them. */
final class Trial implements AutoCloseable {
    static final List<String> STAGES = List.of("filter", "detection", "averaging");
    static final String AVERAGING = "profile=monitor;averaging=default";

    final Processes processes;
    final Map<String, String> environment = new HashMap<>(Map.of(
            "ISOLINE_TOPICS_PARTITIONS",
            "4",
            // A start gives up on its broker after 8 s, which a busy machine can take.
            "ISOLINE_KAFKA_DEFAULT_API_TIMEOUT_MS",
            Long.toString(Processes.PATIENCE.toMillis())));
    private final Path folder;
    private final Map<String, Integer> ports = new HashMap<>();
    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    Cluster cluster;
    Outputs outputs;
    private Devices devices;
    /** Whether each instance has its name as its instance-id. */
    boolean named;

    Trial(Path folder) {
        this.folder = folder;
        this.processes = new Processes(folder);
    }

    <T extends AutoCloseable> T closing(T part) {
        open.push(part);
        return part;
    }

    /** How often this broker has come up. */
    long startsOf(String broker) {
        return processes
                .log(broker)
                .lines()
                .filter(line -> line.contains(" is up"))
                .count();
    }

    /** A free port that stays this name's. */
    synchronized int port(String name) {
        return ports.computeIfAbsent(name, unknown -> TestPorts.next());
    }

    void broker(String name, String... properties) {
        processes.java(
                name,
                BrokerMain.class,
                Map.of(),
                Stream.concat(Stream.of(folder.resolve(name), port(name)), Arrays.stream(properties))
                        .toArray());
    }

    /** Waits for these processes' brokers, and uses them from now on. */
    void connect(String... brokers) {
        Arrays.stream(brokers).forEach(name -> processes.awaitThat(name, () -> startsOf(name) > 0));
        environment.put(
                "ISOLINE_BOOTSTRAP",
                Arrays.stream(brokers).map(name -> "127.0.0.1:" + port(name)).collect(Collectors.joining(",")));
        cluster = Cluster.connect(Settings.from(environment));
        outputs = new Outputs(cluster);
        open.push(outputs);
    }

    /** Starts an instance whose name is its service's, or that and a dash and more. */
    void serve(String instance) {
        Map<String, String> its = new HashMap<>(environment);
        if (named) {
            its.put("ISOLINE_INSTANCE_ID", instance);
        }
        processes.isoline(instance, its, "serve", instance.split("-", 2)[0], "--port", port(instance));
    }

    void serveAndAwait(List<String> instances) {
        instances.forEach(this::serve);
        instances.forEach(instance -> processes.awaitReady(port(instance)));
    }

    void sendOverHttp(int beds, long seed) {
        send(
                beds,
                seed,
                chunks -> chunks.stream().allMatch(chunk -> Web.status(Web.chunk(port("ingest"), chunk)) == 202));
    }

    /** {@code delivery} says whether all the chunks were acknowledged. */
    void send(int beds, long seed, Predicate<List<Envelope>> delivery) {
        start(new Devices(beds, AVERAGING, seed, delivery));
    }

    void sendToKafka(int beds, String pipeline, long seed) {
        RawPublisher publisher = new RawPublisher(cluster);
        open.push(publisher);
        start(new Devices(
                beds,
                pipeline,
                seed,
                chunks -> CompletableFuture.allOf(
                                chunks.stream().map(publisher::publish).toArray(CompletableFuture<?>[]::new))
                        .handle((stored, error) -> error == null)
                        .join()));
    }

    /** Waits until so much more signal is through. */
    void runFor(int seconds) {
        long sample = devices.sentUntil() + (long) (seconds * Devices.RATE_HZ);
        for (long step = devices.sentUntil(); step <= sample; step += 5 * (long) Devices.RATE_HZ) {
            long next = step;
            processes.awaitThat("more output", () -> outputs.beyond(next, devices.recordings));
        }
    }

    /** Waits until what the beds have sent by now is through. */
    void awaitWhatIsSent() {
        runFor(0);
    }

    private void start(Devices started) {
        devices = started;
        open.push(devices);
        awaitOutput("the start", 3 * (long) Devices.RATE_HZ, System.nanoTime());
    }

    /** Kills a process, starts it again at once, and waits until what the beds had sent at that moment is through. */
    void killAndRestart(String name, boolean keepState) {
        disturb("kill -9 of " + name + (keepState ? "" : ", without its local state"), () -> {
            processes.kill(name);
            if (!keepState) {
                processes.wipeFolderOf(name);
            }
            processes.startAgain(name);
        });
    }

    /** Something that is done to the system. */
    interface Harm {
        void inflict() throws Exception;
    }

    void disturb(String what, Harm harm) {
        long sample = devices.sentUntil();
        long startNanos = System.nanoTime();
        try {
            harm.inflict();
        } catch (Exception e) {
            throw new AssertionError(what, e);
        }
        awaitOutput(what, sample, startNanos);
    }

    private void awaitOutput(String after, long sample, long startNanos) {
        processes.awaitThat("output after " + after, () -> outputs.beyond(sample, devices.recordings));
        System.out.printf(
                Locale.ROOT,
                "%d beds: output resumed %.1f s after %s%n",
                devices.recordings.size(),
                (System.nanoTime() - startNanos) / 1e9,
                after);
    }

    double metric(String instance, String name) {
        return Web.body(Web.request(port(instance), "/prometheus"))
                .lines()
                .filter(line -> line.matches(Pattern.quote(name) + "[ {].*"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    /** Ends the recordings, and holds all that was committed against an undisturbed pipeline. */
    void assertNothingLostOrDoubled() {
        Map<String, Digest> expected = devices.end();
        processes.awaitThat("the markers", () -> outputs.finished(expected.keySet()));
        outputs.assertEqualTo(expected);
        assertThat(outputs.rejected)
                .map(RejectedRecord::getReason)
                .doesNotContain(RejectionReason.LATE, RejectionReason.STATE_UNREADABLE);
    }

    @Override
    public void close() throws Exception {
        try (processes) {
            while (!open.isEmpty()) {
                open.pop().close();
            }
        }
    }
}
