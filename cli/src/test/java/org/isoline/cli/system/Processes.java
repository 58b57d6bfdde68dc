package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.isoline.cli.Isoline;

/** Operating-system processes of the product, on loopback. Only processes that were started here are ever signalled. */
final class Processes implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofMinutes(Long.getLong("isoline.patience-minutes", 3));
    /** A {@code bin/isoline} to run the services with, for times as users get them. */
    private static final String LAUNCHER = System.getProperty("isoline.launcher");

    private final Path folder;
    private final Map<String, Process> running = new LinkedHashMap<>();
    private final Map<String, ProcessBuilder> builders = new HashMap<>();

    Processes(Path folder) {
        this.folder = folder;
    }

    void isoline(String name, Map<String, String> environment, Object... args) {
        if (LAUNCHER == null) {
            java(name, Isoline.class, environment, args);
        } else {
            start(
                    name,
                    Stream.concat(Stream.of(LAUNCHER), Arrays.stream(args).map(Object::toString))
                            .toList(),
                    environment);
        }
    }

    void java(String name, Class<?> main, Map<String, String> environment, Object... args) {
        List<String> command = ChildJvm.command(main, folderOf(name));
        Arrays.stream(args).map(Object::toString).forEach(command::add);
        start(name, command, environment);
    }

    void start(String name, List<String> command, Map<String, String> environment) {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folderOf(name).toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(name + ".log").toFile()));
        builder.environment().keySet().removeIf(key -> key.startsWith("ISOLINE_"));
        builder.environment().putAll(environment);
        builders.put(name, builder);
        startAgain(name);
    }

    void startAgain(String name) {
        try {
            Files.createDirectories(folderOf(name));
            running.put(name, builders.get(name).start());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes away all that a process has left on its own disk. */
    void wipeFolderOf(String name) throws IOException {
        Files.move(folderOf(name), Files.createTempDirectory(folder, "lost").resolve(name));
    }

    private Path folderOf(String name) {
        return folder.resolve("disk-of-" + name);
    }

    /** kill -9. */
    void kill(String name) {
        running.remove(name).destroyForcibly().onExit().join();
    }

    /** An orderly stop. */
    void stop(String name) {
        running.get(name).destroy();
        exitStatus(name);
    }

    int exitStatus(String name) {
        int status = running.get(name)
                .onExit()
                .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join()
                .exitValue();
        running.remove(name);
        return status;
    }

    void signal(String name, String signal) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder(
                                "sh",
                                "-c",
                                "kill -" + signal + " " + running.get(name).pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    String log(String name) {
        try {
            return Files.readString(folder.resolve(name + ".log"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits for a condition, and fails at once, with its log, if a process dies meanwhile. A timeout shows how each log ends. */
    void awaitThat(String what, Callable<Boolean> condition) {
        try {
            await(what)
                    .atMost(PATIENCE)
                    .pollInSameThread()
                    .failFast(() -> running.forEach((name, process) -> assertThat(process.isAlive())
                            .as(() -> name + " is alive: " + log(name))
                            .isTrue()))
                    .until(condition);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(
                    running.keySet().stream()
                            .map(this::endOfLog)
                            .collect(Collectors.joining("\n", "waited in vain for: " + what + "\n", "")),
                    e);
        }
    }

    private String endOfLog(String name) {
        String log = log(name);
        return name + ": " + log.substring(Math.max(0, log.length() - 2000));
    }

    void awaitReady(int port) {
        awaitThat("readiness on port " + port, () -> Web.status(Web.request(port, "/health/readiness")) == 200);
    }

    @Override
    public void close() {
        List.copyOf(running.keySet()).forEach(this::kill);
    }
}
