package org.isoline.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.edf.EdfFile;
import org.isoline.formats.matlab.MatFile;
import org.isoline.formats.text.TextFile;
import org.isoline.formats.wfdb.WfdbRecord;

/**
 * One recording on disk.
 *
 * @param name the file's name without its ending
 */
public record Input(String name, Path file) {
    private static final Pattern BINARY = Pattern.compile("(?i).*\\.(edf|bdf|rec|mat)");
    private static final Pattern TEXT =
            Pattern.compile("(?i)(?!readme|licen[cs]e|sha\\d+sums|md5sums).*\\.(csv|tsv|txt)");

    /** The recordings that a path stands for: a file, a WFDB record with or without {@code .hea}, or a folder of them. */
    public static List<Input> at(Path path) {
        Path header = Path.of(path + ".hea");
        if (Files.isDirectory(path)) {
            return inFolder(path);
        }
        if (Files.isRegularFile(header)) {
            return List.of(of(header));
        }
        if (!Files.isRegularFile(path)) {
            throw new FormatException(
                    path,
                    Files.exists(path)
                            ? "is not a regular file; save its content to one"
                            : "no such file or WFDB record; check the path");
        }
        Path sibling = path.resolveSibling(of(path).name + ".hea");
        return List.of(of(WfdbRecord.partsOf(sibling).contains(fileName(path)) ? sibling : path));
    }

    private static List<Input> inFolder(Path folder) {
        List<Path> files;
        try (Stream<Path> listed = Files.list(folder)) {
            files = listed.filter(
                            file -> Files.isRegularFile(file) && !fileName(file).startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new FormatException(folder, e);
        }
        Set<String> parts = new HashSet<>();
        files.stream().filter(Input::isHeader).forEach(header -> parts.addAll(WfdbRecord.partsOf(header)));
        // A WFDB database comes with tables of diagnoses and the like, which are no recordings.
        boolean database = !parts.isEmpty();
        List<Input> inputs = files.stream()
                .filter(file -> !parts.contains(fileName(file)))
                .filter(file -> isHeader(file)
                        || BINARY.matcher(fileName(file)).matches()
                        || (TEXT.matcher(fileName(file)).matches() && (!database || TextFile.holdsNumbersAlone(file))))
                .map(Input::of)
                .toList();
        if (inputs.isEmpty()) {
            throw new FormatException(
                    folder, "holds no recording; give a folder with .hea, .edf, .bdf, .mat, .csv, .tsv or .txt files");
        }
        return inputs;
    }

    private static Input of(Path file) {
        return new Input(fileName(file).replaceFirst("(?<=.)\\.[^.]*$", ""), file);
    }

    private static String fileName(Path file) {
        return String.valueOf(file.getFileName());
    }

    private static boolean isHeader(Path file) {
        return fileName(file).toLowerCase(Locale.ROOT).endsWith(".hea");
    }

    /** The ECG, or the leads that the options name. */
    public SignalReader open(ReadOptions options) {
        return open(content(options.warnings()), options);
    }

    /** The same, from a {@link #content} that is at hand. */
    public SignalReader open(ChannelFile content, ReadOptions options) {
        try {
            return new LeadReader(file, content, options);
        } catch (IOException e) {
            throw new FormatException(file, e);
        }
    }

    /** Every channel as it is stored. The format is told from the first bytes, and else from the ending. */
    public ChannelFile content(Consumer<String> warnings) {
        try (InputStream in = Files.newInputStream(file)) {
            String start = new String(in.readNBytes(256), StandardCharsets.ISO_8859_1);
            String name = fileName(file).toLowerCase(Locale.ROOT);
            if (start.isEmpty()) {
                throw new FormatException(file, "is empty; export or copy it again");
            }
            if (isHeader(file)) {
                return new WfdbRecord(file, warnings);
            }
            if (EdfFile.startsWith(start) || name.endsWith(".edf") || name.endsWith(".bdf")) {
                return new EdfFile(file, warnings);
            }
            if (start.matches("(?s)MATLAB \\d\\.\\d MAT-file.*") || name.endsWith(".mat")) {
                return new MatFile(file, warnings);
            }
            return new TextFile(file, warnings);
        } catch (IOException e) {
            throw new FormatException(file, e);
        }
    }
}
