package org.isoline.cli.local;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;

/** The folder of a local system, locked against a second one. A temporary folder is removed when it is closed. */
final class DataFolder implements AutoCloseable {
    private final Path path;
    private final boolean temporary;
    private final FileChannel lock;

    DataFolder(Optional<Path> kept) {
        temporary = kept.isEmpty();
        try {
            path = temporary ? Files.createTempDirectory("isoline-") : Files.createDirectories(kept.get());
            lock = FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!locked()) {
                lock.close();
                throw new ServiceException(
                        path + ": another Isoline is using this folder; stop it, or choose another --data-dir");
            }
        } catch (IOException e) {
            throw new FormatException(kept.orElseGet(() -> Path.of(System.getProperty("java.io.tmpdir"))), e);
        }
    }

    Path resolve(String name) {
        return path.resolve(name);
    }

    private boolean locked() throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
        if (temporary) {
            try (Stream<Path> files = Files.walk(path)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }
}
