package org.isoline.storage;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes that outlast a power cut. */
final class Durable {
    private Durable() {}

    /** Afterwards the file has these bytes. If this fails, or the machine does, it has all of its old ones. */
    static void replace(Path file, byte[] bytes) throws IOException {
        Path next = file.resolveSibling(file.getFileName() + ".new");
        try {
            Files.write(next, bytes);
            force(next);
            Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(next);
        }
        force(requireNonNull(file.toAbsolutePath().getParent()));
    }

    /** Returns once a file's bytes, or a folder's names, are on the disk. */
    static void force(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }
}
