package org.isoline.cli.route;

import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The warnings about one recording. However often it is opened, each is said once. */
public final class SourceWarnings {
    private final Path file;
    private final Consumer<String> console;
    private final Set<String> said = new LinkedHashSet<>();

    public SourceWarnings(Path file, Consumer<String> console) {
        this.file = file;
        this.console = console;
    }

    /** Takes a line that starts with a file's path. */
    public synchronized void line(String line) {
        if (said.add(line)) {
            console.accept(line);
        }
    }

    /** Takes a fault of the recording as a whole. */
    public void fault(String fault) {
        line(file + ": " + fault);
    }

    /** Those so far, without the file's folder, as a report may be passed on. */
    public synchronized List<String> forReport() {
        String folder = file.getParent() == null
                ? ""
                : file.getParent() + file.getFileSystem().getSeparator();
        return said.stream()
                .map(line -> line.startsWith(folder) ? line.substring(folder.length()) : line)
                .toList();
    }
}
