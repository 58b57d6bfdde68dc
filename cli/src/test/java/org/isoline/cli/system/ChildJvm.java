package org.isoline.cli.system;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.cli.Isoline;

/** How the tests start a JVM. Most of its time goes into its start, so that is made short. */
final class ChildJvm {
    /** A fifth of a start goes into verifying classes. */
    static final List<String> QUICK_START = List.of(
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote");

    private static final Path TARGET = Path.of("target").toAbsolutePath();
    private static final List<String> CLASS_PATH =
            List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1));
    /** Only jars can be archived, and they must come first. */
    private static final List<String> JARS =
            CLASS_PATH.stream().filter(entry -> entry.endsWith(".jar")).toList();

    private static final Path CLASSES = archiveOfClasses();

    private ChildJvm() {}

    static List<String> command(Class<?> main, Path temporaryFolder) {
        List<String> command = java(
                Stream.concat(JARS.stream(), CLASS_PATH.stream()).distinct().toList(), temporaryFolder);
        command.addAll(List.of("-XX:SharedArchiveFile=" + CLASSES, main.getName()));
        return command;
    }

    private static List<String> java(List<String> classPath, Path temporaryFolder) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(QUICK_START);
        command.addAll(List.of("-Xmx1g", "-Xlog:cds*=off", "-Djava.io.tmpdir=" + temporaryFolder));
        command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
        return command;
    }

    /** A short benchmark loads the broker and all services. A JVM ignores an archive that is missing or out of date. */
    private static Path archiveOfClasses() {
        File archive = TARGET.resolve("child-jvm.jsa").toFile();
        try (FileChannel lock = FileChannel.open(
                TARGET.resolve("child-jvm.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (JARS.stream().anyMatch(jar -> new File(jar).lastModified() > archive.lastModified())) {
                List<String> command = java(JARS, TARGET);
                command.addAll(List.of("-XX:ArchiveClassesAtExit=" + archive, Isoline.class.getName()));
                command.addAll(List.of("bench", "--beds=1", "--seconds=1", "--warm-up=0", "--via=http"));
                ProcessBuilder training = new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(TARGET.resolve("child-jvm.log").toFile());
                training.environment().keySet().removeIf(key -> key.startsWith("ISOLINE_"));
                training.start().onExit().join();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return archive.toPath();
    }
}
