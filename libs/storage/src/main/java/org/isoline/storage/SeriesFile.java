package org.isoline.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * One file of a series, such as {@code beats-000002.avro}. While it still grows, its name ends in {@code .open}.
 *
 * @param closed its name once it is closed
 */
record SeriesFile(Path closed) {
    private static final Pattern NAME = Pattern.compile("[a-z]+-\\d{6}\\.avro(\\.open)?");
    private static final String OPEN = ".open";

    /** In the order in which they were written. */
    static List<SeriesFile> list(Path folder, FileSeries series) {
        String start = series.label() + "-";
        return ArchiveFolder.names(folder).stream()
                .filter(name -> name.startsWith(start) && NAME.matcher(name).matches())
                .map(name -> name.endsWith(OPEN) ? name.substring(0, name.length() - OPEN.length()) : name)
                .sorted()
                .distinct()
                .map(name -> new SeriesFile(folder.resolve(name)))
                .toList();
    }

    static SeriesFile numbered(Path folder, FileSeries series, int number) {
        return new SeriesFile(folder.resolve(String.format(Locale.ROOT, "%s-%06d.avro", series.label(), number)));
    }

    int number() {
        return Integer.parseInt(closed.getFileName().toString().replaceAll("\\D", ""));
    }

    Path open() {
        return closed.resolveSibling(closed.getFileName() + OPEN);
    }

    /** Opens it for reading, under the name that it has now. */
    FileChannel read() throws IOException {
        try {
            return FileChannel.open(open());
        } catch (NoSuchFileException isClosed) {
            return FileChannel.open(closed);
        }
    }
}
