package org.isoline.formats.channel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A file format: how to tell it, and how to open it. */
public record Format(Predicate<FileStart> claims, Opener opener) {
    /** Reads a file's header. */
    @FunctionalInterface
    public interface Opener {
        ChannelFile open(Path file, Consumer<String> warnings) throws IOException;
    }
}
