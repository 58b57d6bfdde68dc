package org.isoline.evaluation.rhythm;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.isoline.formats.Input;

/** The databases of the rhythm protocols, and which of their records the step's models were fitted on. */
public final class Databases {
    private static final Set<String> FITTED = readFitted();

    private final Function<String, Path> folders;
    private final boolean withFitted;

    /** {@code folders} finds a database by its name. Unless {@code withFitted}, only held-out records are used. */
    public Databases(Function<String, Path> folders, boolean withFitted) {
        this.folders = folders;
        this.withFitted = withFitted;
    }

    Path folder(String database) {
        return folders.apply(database);
    }

    List<Input> records(String database) {
        return Input.at(folder(database)).stream()
                .filter(record -> withFitted || !FITTED.contains(database + "/" + record.name()))
                .toList();
    }

    /** For a table's title. */
    String which() {
        return withFitted ? "all records" : "held-out records";
    }

    private static Set<String> readFitted() {
        try (InputStream list = requireNonNull(Databases.class.getResourceAsStream("fitted.txt"))) {
            return new String(list.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> List.of(line.split(" ", -1)))
                    .flatMap(words -> words.stream().skip(1).map(name -> words.get(0) + "/" + name))
                    .collect(Collectors.toUnmodifiableSet());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
