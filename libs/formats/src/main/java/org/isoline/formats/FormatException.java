package org.isoline.formats;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** A file that cannot be read or written. The message is one line that names the file, the cause and the cure. */
public final class FormatException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public FormatException(Path file, String problem) {
        super(file + ": " + problem);
    }

    public FormatException(Path file, IOException cause) {
        super(file + ": " + describe(cause), cause);
    }

    private FormatException(String message) {
        super(message);
    }

    /** The same fault in other words. */
    public FormatException reworded(UnaryOperator<String> change) {
        return new FormatException(change.apply(String.valueOf(getMessage())));
    }

    private static String describe(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file; check the path";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied; check its owner and mode";
        }
        if (cause instanceof FileAlreadyExistsException) {
            return "a file is in the way; choose another folder";
        }
        String reason = cause instanceof FileSystemException system ? system.getReason() : cause.getMessage();
        return Objects.requireNonNullElse(reason, cause.getClass().getSimpleName());
    }
}
