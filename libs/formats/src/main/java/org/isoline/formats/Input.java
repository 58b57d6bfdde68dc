package org.isoline.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.formats.wfdb.WfdbReader;

/**
 * One recording on disk.
 *
 * @param name the file's name without its ending
 */
public record Input(String name, Path file) {
    /** The recordings that a path stands for: a file, a WFDB record with or without {@code .hea}, or a folder of them. */
    public static List<Input> at(Path path) {
        if (Files.isDirectory(path)) {
            try (Stream<Path> files = Files.list(path)) {
                List<Input> inputs = files.filter(file -> file.toString().endsWith(".hea"))
                        .sorted()
                        .map(Input::of)
                        .toList();
                if (inputs.isEmpty()) {
                    throw new FormatException(path, "holds no recording; give a folder with WFDB records (.hea)");
                }
                return inputs;
            } catch (IOException e) {
                throw new FormatException(path, e);
            }
        }
        for (String record : List.of(path.toString(), path.toString().replaceFirst("\\.(hea|dat)$", ""))) {
            if (Files.isRegularFile(Path.of(record + ".hea"))) {
                return List.of(of(Path.of(record + ".hea")));
            }
        }
        throw new FormatException(
                path,
                Files.exists(path)
                        ? "is not a WFDB record; give its .hea file"
                        : "no such file or WFDB record; check the path");
    }

    private static Input of(Path file) {
        return new Input(file.getFileName().toString().replaceFirst("\\.[^.]*$", ""), file);
    }

    public SignalReader open(ReadOptions options) {
        return new WfdbReader(file, options);
    }
}
