package org.isoline.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import javax.management.JMException;
import javax.management.ObjectName;
import org.slf4j.LoggerFactory;

/** Writes the JVM's archive of the loaded classes, from which the launcher starts later runs. */
final class ClassArchive {
    /** The launcher sets this to the file that it lacks. */
    private static final String PROPERTY = "isoline.class.archive";

    /** An older archive may be of an installation that is gone. One that is still needed is written again. */
    private static final Duration KEPT_FOR = Duration.ofDays(30);

    private ClassArchive() {}

    /** A failure costs only the quicker start. */
    static void writeIfAsked() {
        String name = System.getProperty(PROPERTY);
        if (name == null) {
            return;
        }
        Path archive = Path.of(name).toAbsolutePath();
        // Under another name until it is whole, since another run may start meanwhile, and this one may be killed.
        Path partial = Path.of(archive + "." + ProcessHandle.current().pid());
        try {
            removeOld(archive.resolveSibling("."));
            try {
                dump(partial);
                Files.move(partial, archive, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException | JMException | RuntimeException e) {
            LoggerFactory.getLogger(ClassArchive.class).debug("No archive of the classes was written", e);
        }
    }

    private static void dump(Path file) throws JMException {
        PrintStream results = System.out;
        // The JDK announces the file there.
        System.setOut(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
        try {
            ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "vmCds",
                            new Object[] {new String[] {"dynamic_dump", "\"" + file + "\""}},
                            new String[] {String[].class.getName()});
        } finally {
            System.setOut(results);
        }
    }

    private static void removeOld(Path folder) throws IOException {
        Instant oldest = Instant.now().minus(KEPT_FOR);
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "classes-*.jsa*")) {
            for (Path file : files) {
                if (Files.getLastModifiedTime(file).toInstant().isBefore(oldest)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }
}
