package org.isoline.formats.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What stands between the cells of a row. */
enum Delimiter {
    TAB('\t', "tabs"),
    SEMICOLON(';', "semicolons"),
    BAR('|', "bars"),
    COMMA(',', "commas"),
    SPACES(' ', "spaces"),
    NONE('\n', "one column");

    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|NV|[A-Z/0]+[!?])(?!\\w)");

    private static final Pattern END_COMMENT =
            Pattern.compile("(\\s*[+-]?[\\d.][^\"#%]*?)(?<![.\\s,;|])[\\s,;|]*+((?:#(?!#)|//|(?<=\\s)% *\\p{L}).*)");
    private static final Pattern MORE_COLUMNS = Pattern.compile(".*(?:[,;|]|\\t *)[+-]?\\d[\\d.]*(?:[,;|\\t].*)?");

    private final char mark;
    final String description;

    Delimiter(char mark, String description) {
        this.mark = mark;
        this.description = description;
    }

    static boolean isComment(String line) {
        String text = line.stripLeading();
        return (text.startsWith("#") && !SPREADSHEET_ERROR.matcher(text).lookingAt())
                || text.startsWith("%")
                || text.startsWith("//");
    }

    /** What looks like a comment stays if numbers follow it as cells, as it may then be a column of notes. */
    static String withoutEndComment(String row) {
        if (row.indexOf('#') < 1 && row.indexOf('%') < 1 && !row.contains("//")) {
            return row;
        }
        Matcher parts = END_COMMENT.matcher(row);
        return parts.matches()
                        && isComment(parts.group(2))
                        && !MORE_COLUMNS.matcher(parts.group(2)).matches()
                ? parts.group(1)
                : row;
    }

    /** The cells, without their quotes and padding. */
    List<String> split(String line) {
        String text = this == SPACES ? line.replace('\t', ' ').strip() : line;
        // A spreadsheet pads one column to the width of the rows above it.
        while (this == NONE && text.endsWith(",")) {
            text = text.substring(0, text.length() - 1);
        }
        List<String> cells = new ArrayList<>();
        for (int from = 0; from <= text.length(); ) {
            while (from < text.length() && text.charAt(from) == ' ') {
                from++;
            }
            int close = closingQuote(text, from);
            int to = text.indexOf(mark, Math.max(from, close));
            to = to < 0 ? text.length() : to;
            cells.add(trim(
                    close < 0
                            ? text.substring(from, to)
                            : text.substring(from + 1, close).replace("\"\"", "\"")));
            from = to + 1;
        }
        return cells;
    }

    private int closingQuote(String text, int from) {
        char quote = from < text.length() ? text.charAt(from) : ' ';
        if (quote != '"' && quote != '\'') {
            return -1;
        }
        int close = text.indexOf(quote, from + 1);
        while (close > 0 && close + 1 < text.length() && text.charAt(close + 1) == quote) {
            close = text.indexOf(quote, close + 2);
        }
        boolean endsTheCell = close > 0
                && (close + 1 == text.length() || text.charAt(close + 1) == mark || text.charAt(close + 1) <= ' ');
        return endsTheCell ? close : -1;
    }

    private static String trim(String cell) {
        return cell.replace('\u00a0', ' ').replace('\u202f', ' ').strip();
    }

    /** Whether most of these lines have it between two cells. */
    boolean separates(List<String> lines) {
        long count = lines.stream()
                .filter(line -> this != TAB || !line.contains(",\t"))
                .filter(line -> split(this == TAB ? line.stripTrailing() : line).size() > 1)
                .count();
        return 2 * count >= lines.size() && count > 0;
    }

    /** The cells up to the last that is not empty. */
    static int filled(List<String> cells) {
        int count = cells.size();
        while (count > 0 && cells.get(count - 1).isEmpty()) {
            count--;
        }
        return count;
    }
}
