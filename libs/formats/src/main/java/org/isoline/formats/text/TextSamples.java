package org.isoline.formats.text;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.SampleClock;
import org.isoline.formats.channel.Samples;
import org.jspecify.annotations.Nullable;

/** The rows of a table. A row that cannot be read is an error, unless no sample follows it: then it is a footer. */
final class TextSamples implements Samples {
    private final Path file;
    private final RowSyntax syntax;
    private final int[] chosen;
    private final @Nullable LabChart blocks;
    private final Set<String> headerLines;
    private final TableLayout table;
    private final List<Column> columns;
    private final Consumer<String> warnings;
    private final TextLines lines;
    private final EmptyRows emptyRows;
    private final double[] row;
    /** For each column, whether no value so far has shown its decimal mark. */
    private final boolean[] undecided;

    private boolean rowWaits;
    private long sample = -1;
    private double lastTime = Double.NaN;
    private @Nullable SampleClock clock;

    private @Nullable String fault;
    private @Nullable FormatException failure;

    TextSamples(Path file, RowSyntax syntax, TableLayout table, int[] chosen, Consumer<String> warnings)
            throws IOException {
        List<String> preamble = syntax.preamble();
        this.file = file;
        this.syntax = syntax;
        this.chosen = chosen;
        this.blocks = LabChart.wrote(preamble) ? new LabChart(file, preamble, warnings) : null;
        this.headerLines = Set.copyOf(preamble);
        this.table = table;
        this.columns = Arrays.stream(chosen).mapToObj(table.columns()::get).toList();
        this.warnings = warnings;
        this.emptyRows = new EmptyRows(file, warnings);
        this.row = new double[columns.size()];
        this.undecided = new boolean[row.length];
        for (int i = 0; i < row.length; i++) {
            undecided[i] = columns.get(i).notation() == Notation.WHOLE && syntax.delimiter() != Delimiter.COMMA;
        }
        this.lines = new TextLines(file);
        for (int i = 0; i < preamble.size(); i++) {
            lines.nextRow(syntax.kept());
        }
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.empty();
    }

    @Override
    public Optional<SampleBlock> next() throws IOException {
        double[][] values = new double[row.length][BLOCK];
        long first = 0;
        int count = 0;
        try {
            while (failure == null && count < BLOCK && (rowWaits || readRow())) {
                first = count == 0 ? sample : first;
                rowWaits = sample != first + count;
                if (rowWaits) {
                    break;
                }
                for (int column = 0; column < row.length; column++) {
                    values[column][count] = row[column];
                }
                count++;
            }
        } catch (FormatException e) {
            failure = e;
        }
        if (count == 0 && failure != null) {
            throw failure;
        }
        int length = count;
        Arrays.setAll(values, column -> Arrays.copyOf(values[column], length));
        return count == 0 ? Optional.empty() : Optional.of(new SampleBlock(first, values));
    }

    private boolean readRow() throws IOException {
        for (String written = lines.nextRow(syntax.kept()); written != null; written = lines.nextRow(syntax.kept())) {
            String line = syntax.labelled().plain(written);
            if (blocks != null && blocks.takes(line)) {
                emptyRows.dismiss();
                continue;
            }
            List<String> cells = syntax.cells(line, table.width());
            // In one column, a quoted nothing is how pandas writes a missing value.
            if (Delimiter.filled(cells) == 0 && !line.equals("\"\"")) {
                emptyRows.add(lines.number());
            } else if (!Delimiter.isComment(line)) {
                Optional<String> problem = parse(cells);
                if (problem.isEmpty()) {
                    accept(cells);
                    return true;
                }
                if (fault == null && (!headerLines.contains(line) || LabChart.isSetting(line))) {
                    fault = "line " + lines.number() + " " + problem.get();
                }
            }
        }
        emptyRows.finish();
        if (fault != null && sample < 0) {
            throw refusal(fault);
        }
        if (fault != null) {
            warnings.accept(file + ": " + fault + "; no sample follows, so the file is read up to there");
            fault = null;
        }
        if (clock != null) {
            clock.disagreement().ifPresent(text -> warnings.accept(file + ": " + text));
        }
        return false;
    }

    private Optional<String> parse(List<String> cells) {
        if (Delimiter.filled(cells) > table.width()
                || (syntax.delimiter() == Delimiter.SPACES && cells.size() < table.width() && !isLeadOff(cells))) {
            return Optional.of("has " + Delimiter.filled(cells) + " cells, where the table has " + table.width());
        }
        if (cells.size() == 1
                && table.width() > 1
                && !Notation.isValue(cells.get(0))
                && !Notation.isMissing(cells.get(0))) {
            return Optional.of(unreadable(cells, 0));
        }
        // A setting amid the table, such as a later block's "Range=", may have numbers in the columns of the signals.
        if (cells.get(0).length() > 1 && cells.get(0).endsWith("=")) {
            return Optional.of(unreadable(cells, 0));
        }
        if (table.time().isPresent() && Double.isInfinite(time(cells))) {
            return Optional.of(unreadable(cells, table.time().get().index()));
        }
        for (int i = 0; i < row.length; i++) {
            Column column = columns.get(i);
            double value =
                    column.index() < cells.size() ? column.notation().parse(cells.get(column.index())) : Double.NaN;
            if (Double.isInfinite(value)) {
                return Optional.of(unreadable(cells, column.index()));
            }
            if (undecided[i]
                    && column.index() < cells.size()
                    && cells.get(column.index()).contains(".")) {
                if (Notation.isAmbiguous(cells.get(column.index()))) {
                    throw Notation.ambiguity(file, cells.get(column.index()) + " in line " + lines.number());
                }
                undecided[i] = false;
            }
            row[i] = value * column.gain() + column.offset();
        }
        return Optional.empty();
    }

    /** A sketch prints this in place of a whole row. */
    private static boolean isLeadOff(List<String> cells) {
        return cells.equals(List.of("!"));
    }

    /** Words and dates are not quoted, as they may be a person's. */
    private static String unreadable(List<String> cells, int index) {
        String cell = cells.get(index);
        boolean harmless = cell.matches("[+-]?[\\d.,]{1,12}\\p{Graph}?\\d{0,3}") && !cell.matches(".*\\d{4}.*");
        return "has " + (harmless ? "'" + cell + "'" : "something") + " in column " + (index + 1)
                + ", where a number should be";
    }

    private double time(List<String> cells) {
        TimeColumn time = table.time().orElseThrow();
        return time.index() < cells.size() ? time.notation().parse(cells.get(time.index())) : Double.NaN;
    }

    private void accept(List<String> cells) {
        if (fault != null) {
            throw refusal(fault);
        }
        sample = table.time().isPresent()
                ? timed(table.time().get(), time(cells))
                : sample + 1 + emptyRows.missingBefore();
        if (blocks != null) {
            sample += blocks.gapBefore(cells, sample);
            for (int i = 0; i < row.length; i++) {
                row[i] *= blocks.factor(chosen[i]);
            }
        }
        if (sample >= MAX_LENGTH) {
            throw new FormatException(
                    file, "the time in line " + lines.number() + " lies impossibly far ahead; correct it");
        }
    }

    private FormatException refusal(String problem) {
        return new FormatException(file, problem + "; correct it, or leave the cell empty");
    }

    private long timed(TimeColumn time, double now) {
        if (Double.isNaN(now)) {
            return clock == null ? sample + 1 : clock.next();
        }
        if (clock == null) {
            double stated = table.absolute() && now > 1 ? Math.min(now, (double) MAX_LENGTH) : 0;
            clock = new SampleClock(time.axis().fit(), Math.max(sample + 1, (long) stated));
        }
        double step = time.step(lastTime, now);
        if (clock.goesBack(step)) {
            throw new FormatException(
                    file,
                    "the time goes back in line " + lines.number()
                            + "; sort the rows, or save each recording by itself");
        }
        lastTime = now;
        return clock.next(step);
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
