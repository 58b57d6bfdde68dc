package org.isoline.formats.text;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.isoline.formats.FormatException;

/** The start of a text file, parted into what stands above the table and the table's first rows. */
final class TextPreview {
    private static final int MAX_LINES = 50_000;
    private static final int MAX_CHARACTERS = 2 << 20;
    private static final int VOTERS = 1000;
    static final int MAX_COLUMNS = 256;
    private static final int FEWEST_COUNTED_ROWS = 100;
    private static final Pattern COUNT = Pattern.compile("([1-9]\\d{0,9})( samples)?");
    private static final Pattern BEGINS_WITH_WORD = Pattern.compile("[\\s\"']*\\p{L}");
    private static final Pattern PAIR = Pattern.compile("[+-]?\\d+(,\\d+)?");

    /** Tells the lines that are read. */
    final Predicate<String> kept;

    final String encoding;
    final LabelledRows labelled;
    final Delimiter delimiter;
    /** The cells of a full row. */
    final int width;
    /** For each column, whether it holds numbers or times. */
    final boolean[] numeric;

    final List<String> preamble;
    final List<List<String>> rows;
    private final Path file;

    TextPreview(Path file) throws IOException {
        this(file, line -> true);
    }

    TextPreview(Path file, Predicate<String> kept) throws IOException {
        this.kept = kept;
        this.file = file;
        List<String> lines = new ArrayList<>();
        try (TextLines text = new TextLines(file)) {
            int characters = 0;
            for (String line = text.nextRow(kept);
                    line != null && lines.size() < MAX_LINES && characters < MAX_CHARACTERS;
                    line = text.nextRow(kept)) {
                lines.add(line);
                characters += line.length();
            }
            this.encoding = text.encoding();
        }
        this.labelled = LabelledRows.of(lines);
        lines.replaceAll(labelled::plain);
        List<String> body = body(lines);
        this.delimiter = delimiter(lines, body);
        List<List<String>> voters = body.stream().map(delimiter::split).toList();
        this.width = width(voters);
        this.numeric = new boolean[width];
        for (int column = 0; column < width; column++) {
            List<String> cells = column(voters, column);
            numeric[column] = 2 * cells.stream().filter(Notation::isValue).count()
                    > cells.stream().filter(cell -> !Notation.isMissing(cell)).count();
        }
        int start = IntStream.range(0, lines.size())
                .filter(i -> !LabChart.isSetting(lines.get(i)))
                .filter(i ->
                        startsTheTable(lines.get(i)) || (i > 0 && isRowBelowHeader(lines.get(i), lines.get(i - 1))))
                .findFirst()
                .orElseThrow(this::noTable);
        int first = isRowOfCounts(lines, start) ? start + 1 : start;
        this.preamble = List.copyOf(lines.subList(0, first));
        this.rows = lines.stream()
                .skip(first)
                .filter(line -> !line.isBlank() && !Delimiter.isComment(line) && !LabChart.isSetting(line))
                .map(delimiter::split)
                .toList();
    }

    /** The cells up to the last column of numbers. */
    int numericWidth() {
        return IntStream.range(0, width).filter(column -> numeric[column]).max().orElse(-1) + 1;
    }

    List<String> column(int column) {
        return column(rows, column);
    }

    /** Whether this line says how many samples each column has, as AcqKnowledge writes below its {@code CH1}. */
    private boolean isRowOfCounts(List<String> lines, int at) {
        List<String> cells = delimiter.split(lines.get(at));
        List<Matcher> counts = cells.stream()
                .filter(cell -> !cell.isEmpty())
                .map(COUNT::matcher)
                .toList();
        if (at + 1 == lines.size() || counts.isEmpty() || !counts.stream().allMatch(Matcher::matches)) {
            return false;
        }
        long count = counts.stream()
                .mapToLong(match -> Long.parseLong(match.group(1)))
                .max()
                .orElseThrow();
        long below =
                lines.stream().skip(at + 1L).filter(line -> !line.isBlank()).count();
        boolean channelsAbove = at > 0 && lines.get(at - 1).matches("(.*\\W)?CH\\d+\\W*");
        // A sample may equal the count by chance, but then the next one is close to it.
        boolean standsOut = delimiter.split(lines.get(at + 1)).stream()
                .map(cell -> Notation.POINT.parse(cell.replace(',', '.')))
                .noneMatch(value -> Math.abs(value - count) < count / 4.0);
        return standsOut && (channelsAbove ? count >= below : count == below && count >= FEWEST_COUNTED_ROWS);
    }

    private static List<String> column(List<List<String>> rows, int column) {
        return rows.stream()
                .map(row -> column < row.size() ? row.get(column) : "")
                .toList();
    }

    private FormatException noTable() {
        return new FormatException(file, "holds no table of numbers; give a file with one row for each sample");
    }

    /** Lines that are most likely rows of the table, spread over the probe. */
    private List<String> body(List<String> lines) {
        List<String> filled = lines.stream()
                .filter(line -> !Delimiter.isComment(line)
                        && !LabChart.isSetting(line)
                        && line.chars().anyMatch(Character::isDigit))
                .toList();
        List<String> figures = filled.stream()
                .filter(line -> !BEGINS_WITH_WORD.matcher(line).lookingAt())
                .toList();
        List<String> body =
                10 * figures.size() >= filled.size() ? figures : filled.subList(filled.size() / 2, filled.size());
        if (body.isEmpty()) {
            throw noTable();
        }
        int every = 1 + body.size() / VOTERS;
        return IntStream.range(0, body.size())
                .filter(i -> i % every == 0)
                .mapToObj(body::get)
                .toList();
    }

    private Delimiter delimiter(List<String> lines, List<String> body) {
        for (Delimiter candidate : List.of(Delimiter.TAB, Delimiter.SEMICOLON, Delimiter.BAR)) {
            if (candidate.separates(body)) {
                return candidate;
            }
        }
        List<String> pairs = body.stream()
                .map(String::strip)
                .filter(line -> PAIR.matcher(line).matches())
                .toList();
        if (pairs.size() >= 0.9 * body.size()) {
            return commaPartsColumns(lines, pairs) ? Delimiter.COMMA : Delimiter.NONE;
        }
        long spaced = body.stream()
                .map(line -> Delimiter.SPACES.split(line))
                .filter(cells -> cells.size() > 1
                        && cells.stream().allMatch(cell -> Notation.isValue(cell) || Notation.isMissing(cell)))
                .count();
        if (2 * spaced <= body.size() && Delimiter.COMMA.separates(body)) {
            return Delimiter.COMMA;
        }
        return Delimiter.SPACES.separates(body) ? Delimiter.SPACES : Delimiter.NONE;
    }

    /** Is {@code -199,83} one value or two? */
    private boolean commaPartsColumns(List<String> lines, List<String> pairs) {
        if (pairs.stream().anyMatch(line -> !line.contains(",") || line.matches("-0,.*|.*,0\\d+"))) {
            return false;
        }
        Optional<String> above = lines.stream()
                .takeWhile(line -> !PAIR.matcher(line.strip()).matches())
                .filter(line -> line.chars().anyMatch(Character::isLetter))
                .reduce((earlier, later) -> later);
        if (above.isPresent()) {
            List<String> cells = Delimiter.COMMA.split(above.get().replaceFirst("^[#%\\s]+", ""));
            if (Metadata.isSetting(above.get()) && above.get().contains(",") && !Delimiter.isComment(above.get())) {
                return false;
            }
            if (cells.size() <= 2
                    && cells.stream().anyMatch(cell -> Heading.of(cell).isKnown())) {
                return cells.size() == 2;
            }
        }
        double[] left = pairs.stream()
                .mapToDouble(line -> Notation.POINT.parse(line.substring(0, line.indexOf(','))))
                .toArray();
        if (left.length > 2 && left[0] >= 0 && IntStream.range(1, left.length).allMatch(i -> left[i] > left[i - 1])) {
            return true;
        }
        throw new FormatException(
                file,
                "its rows, such as " + pairs.get(0) + ", may be two columns or one value with a decimal comma;"
                        + " add a header row that names each column, such as 'I,II' or 'ECG'");
    }

    private int width(List<List<String>> voters) {
        int[] sizes = voters.stream().mapToInt(List::size).sorted().toArray();
        // The widest rows, but for a few that may be damaged: an empty last cell may lack its delimiter.
        int widest = sizes[sizes.length - 1 - (sizes.length < 4 ? 0 : 1 + sizes.length / 50)];
        if (widest > MAX_COLUMNS) {
            throw new FormatException(
                    file, "has " + widest + " columns; save one row for each sample, and one column for each lead");
        }
        return widest;
    }

    /** A first row with a damaged cell still starts the table, so that it is reported and not taken for a title. */
    private boolean startsTheTable(String line) {
        if (line.isBlank() || Delimiter.isComment(line)) {
            return false;
        }
        List<String> cells = delimiter.split(line);
        int[] columns = IntStream.range(0, Math.min(width, cells.size()))
                .filter(column -> numeric[column])
                .toArray();
        if (columns.length == 0
                || (cells.size() < width && (cells.size() == 1 || delimiter == Delimiter.SPACES))
                || isPandasHeader(cells)) {
            return false;
        }
        boolean whole = Arrays.stream(columns)
                .allMatch(column -> Notation.isValue(cells.get(column)) || Notation.isMissing(cells.get(column)));
        return whole
                ? Arrays.stream(columns)
                        .anyMatch(column -> !cells.get(column).isEmpty()
                                && !cells.get(column).startsWith("--")
                                && !cells.get(column).equals("-"))
                : delimiter != Delimiter.SPACES && cells.size() == width && Notation.isValue(cells.get(columns[0]));
    }

    private boolean isRowBelowHeader(String line, String above) {
        List<String> cells = delimiter.split(line);
        List<String> headings = delimiter.split(above);
        return cells.size() == width
                && headings.size() == width
                && !Delimiter.isComment(line)
                && (cells.stream().anyMatch(Notation::isValue) || line.startsWith("#"))
                && !Metadata.isSetting(line)
                && !Metadata.isSetting(above)
                && 2
                                * headings.stream()
                                        .filter(cell -> Heading.of(cell).isKnown())
                                        .count()
                        > width;
    }

    private static boolean isPandasHeader(List<String> cells) {
        return cells.size() > 1
                && cells.get(0).isEmpty()
                && IntStream.range(1, cells.size()).allMatch(i -> cells.get(i).equals(Integer.toString(i - 1)));
    }
}
