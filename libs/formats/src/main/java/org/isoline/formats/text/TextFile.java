package org.isoline.formats.text;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Samples;

/** A table of samples in a text file. Its layout is told from its first 50,000 lines. */
public final class TextFile implements ChannelFile {
    private final Path file;
    private final Consumer<String> warnings;
    private final TableLayout table;
    private final Delimiter delimiter;
    private final List<String> preamble;
    private final String encoding;

    public TextFile(Path file, Consumer<String> warnings) throws IOException {
        TextPreview probe = new TextPreview(file);
        this.file = file;
        this.warnings = warnings;
        this.table = OpenSignals.wrote(probe) ? OpenSignals.table(file, probe) : TableLayout.of(file, probe);
        this.delimiter = probe.delimiter;
        this.preamble = probe.preamble;
        this.encoding = probe.encoding;
    }

    /** Whether the file is a table with nothing but numbers and times in its rows. */
    public static boolean holdsNumbersAlone(Path file) {
        try {
            List<List<String>> rows = new TextPreview(file).rows;
            long plain = rows.stream()
                    .filter(row -> row.stream().allMatch(cell -> Notation.isValue(cell) || Notation.isMissing(cell)))
                    .count();
            return plain > 0.99 * rows.size();
        } catch (IOException | FormatException notATable) {
            return false;
        }
    }

    @Override
    public String format() {
        boolean decimalComma = table.columns().stream().anyMatch(column -> column.notation() == Notation.COMMA);
        return table.kind() + ", " + encoding + ", " + delimiter.description + (decimalComma ? ", decimal comma" : "")
                + ", samples from line " + (preamble.size() + 1)
                + table.time()
                        .map(time ->
                                (time.counter() ? ", sample number" : ", time") + " in column " + (time.index() + 1))
                        .orElse("");
    }

    @Override
    public List<Channel> channels() {
        return table.columns().stream().map(Column::channel).toList();
    }

    @Override
    public Samples read(int[] chosen) throws IOException {
        List<Column> columns =
                Arrays.stream(chosen).mapToObj(table.columns()::get).toList();
        table.time()
                .ifPresent(time -> time.assumedUnit()
                        .ifPresent(unit -> warnings.accept(
                                file + ": column " + (time.index() + 1) + " has no unit, and is taken as time in "
                                        + unit + "; if the rate is wrong, pass --rate HZ")));
        return new TextSamples(file, delimiter, preamble, table, columns, warnings);
    }
}
