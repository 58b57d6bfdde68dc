package org.isoline.formats.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;

/** Finds the row of names, and the row of units, among the titles and comments above a table. */
final class HeaderRows {
    private HeaderRows() {}

    /** One heading for each column; empty ones where there is no header. */
    static List<Heading> of(TextPreview probe) {
        List<String> units = List.of();
        List<String> names = probe.labelled.header();
        for (int i = names.isEmpty() ? probe.preamble.size() - 1 : -1; i >= 0; i--) {
            String line = probe.preamble.get(i);
            List<String> cells = cells(probe, line);
            if (!fits(probe, cells) || Metadata.isSetting(line)) {
                continue;
            }
            if (units.isEmpty() && isUnits(cells) && (i > 0 || !cells.equals(List.of("V")))) {
                units = cells.stream().map(HeaderRows::unbracketed).toList();
            } else if (cells.stream().anyMatch(cell -> Heading.of(cell).isKnown())) {
                // Of two such rows, such as a header and a remark that mentions the ECG, the fuller one wins.
                names = known(cells) > known(names) ? cells : names;
            } else if (names.isEmpty() && !Delimiter.isComment(line)) {
                names = cells;
            }
        }
        List<Heading> headings = new ArrayList<>();
        for (int column = 0; column < Math.max(probe.width, Delimiter.filled(names)); column++) {
            Heading named = Heading.of(column < names.size() ? names.get(column) : "");
            headings.add(
                    column < units.size() && !units.get(column).isEmpty()
                            ? new Heading(named.name(), units.get(column))
                            : named);
        }
        return headings;
    }

    private static int known(List<String> cells) {
        return cells.stream()
                .map(Heading::of)
                .mapToInt(heading -> !heading.isKnown() ? 0 : heading.name().split(" ", -1).length > 3 ? 1 : 2)
                .sum();
    }

    private static List<String> cells(TextPreview probe, String line) {
        String text = Delimiter.isComment(line) && !line.matches("#[,;\\t].*")
                ? line.replaceFirst("^\\s*[#%/]+ *", "")
                : line;
        if (probe.delimiter == Delimiter.NONE) {
            List<String> cells = Delimiter.COMMA.split(text);
            return Delimiter.filled(cells) == 1 ? cells.subList(0, 1) : cells;
        }
        if (probe.delimiter != Delimiter.SPACES) {
            return probe.delimiter.split(text);
        }
        // Names hold spaces too, so try the wide gaps, and then keep a unit with its name.
        return Stream.of(
                        probe.delimiter.split(text),
                        List.of(text.strip().split("\\s{2,}|\\t")),
                        List.of(text.strip().split("(?i)(?<!\\s|lead|elapsed)\\s+(?![\\s(\\[#])")))
                .filter(cells -> cells.size() == probe.width)
                .findFirst()
                .orElse(List.of());
    }

    private static boolean fits(TextPreview probe, List<String> cells) {
        int filled = Delimiter.filled(cells);
        int lastNumeric = Math.max(0, probe.numericWidth() - 1);
        boolean wider = probe.width > 1
                && filled > 0
                && cells.stream().filter(cell -> Heading.of(cell).isKnown()).count() >= probe.width;
        return filled > 0
                && cells.size() > lastNumeric
                && (filled > lastNumeric || filled > 1)
                && (filled <= probe.width || wider);
    }

    private static boolean isUnits(List<String> cells) {
        List<String> given = cells.stream()
                .map(HeaderRows::unbracketed)
                .filter(cell -> !cell.isEmpty())
                .toList();
        long voltages = given.stream()
                .filter(cell -> Unit.named(cell)
                        .filter(unit -> unit != Unit.COUNT && unit != Unit.VOLT)
                        .isPresent())
                .count();
        boolean names = given.stream().anyMatch(cell -> cell.matches("(?i)samples?|raw|adc|count"));
        if (given.stream().allMatch(Heading::isUnit)) {
            return !given.isEmpty() && !names;
        }
        // Other sensors have units that we do not know.
        boolean headings = given.stream()
                .filter(cell -> !Heading.isUnit(cell))
                .map(Heading::of)
                .anyMatch(heading -> heading.isTime()
                        || heading.isIndex()
                        || LeadNames.impersonal(heading.name()).isPresent());
        return 2 * voltages > given.size() || (voltages > 0 && given.size() > 2 && !headings);
    }

    private static String unbracketed(String cell) {
        return cell.equals("-") ? "" : cell.replaceAll("^[(\\[]\\s*|\\s*[)\\]*]$", "");
    }
}
