package org.isoline.formats.text;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.isoline.formats.FormatException;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.Holes;
import org.isoline.formats.channel.Samples;

/** The text export of LabChart. Each block of samples has a header of its own, and a pause lies between two blocks. */
final class LabChart {
    private static final Pattern SETTING = Pattern.compile(
            "\"?(Interval|ExcelDateTime|TimeFormat|DateFormat|ChannelTitle|Range|UnitName|TopValue|BottomValue)=\"?(.*)");
    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,6}(?:[.,]\\d{1,20})?(?:[eE][+-]?\\d{1,2})?) ?(.*)");
    private static final double DAY_SECONDS = 86_400;

    private final Path file;
    private final Consumer<String> warnings;
    private final Map<String, List<String>> header = new HashMap<>();
    private final List<Channel> first;
    private List<Channel> current;
    private boolean headerIsNew = true;
    private double blockStartSeconds = Double.NaN;
    private long blockFirstSample;

    LabChart(Path file, List<String> preamble, Consumer<String> warnings) {
        this.file = file;
        this.warnings = warnings;
        preamble.forEach(this::takes);
        this.first = channels();
        this.current = first;
    }

    static boolean wrote(List<String> preamble) {
        return preamble.stream().anyMatch(line -> isSetting(line) && line.contains("ChannelTitle="));
    }

    static boolean isSetting(String line) {
        return line.indexOf('=') > 0 && SETTING.matcher(line).matches();
    }

    /** The channels are the last columns, after the time and the date, if those were exported. */
    TableLayout table(TextPreview probe) {
        int firstColumn = probe.numericWidth() - first.size();
        if (firstColumn < 0 || firstColumn > 2) {
            throw new FormatException(file, "its LabChart header does not describe its columns; export it again");
        }
        // A channel that is off has no numbers, so a time column is also told by its steps.
        boolean timed = firstColumn == 0
                && first.size() > 1
                && TimeColumn.of(0, Notation.of(probe.column(0)), new Heading("", "s"), probe.column(0))
                        .filter(time ->
                                Math.abs(time.axis().rateHz() / first.get(0).rateHz() - 1) < 0.01)
                        .isPresent();
        return TableLayout.described("LabChart", file, probe, timed ? 1 : firstColumn, first);
    }

    /** Whether the line belongs to a block's header. */
    boolean takes(String line) {
        Matcher setting = SETTING.matcher(line);
        if (line.indexOf('=') < 0 || !setting.matches()) {
            return false;
        }
        if (!headerIsNew) {
            header.clear();
            headerIsNew = true;
        }
        String rest = setting.group(2);
        Delimiter delimiter =
                rest.startsWith(",") ? Delimiter.COMMA : rest.startsWith(";") ? Delimiter.SEMICOLON : Delimiter.TAB;
        List<String> cells = delimiter.split(rest.replaceFirst("^[\\t,; ]", ""));
        header.put(setting.group(1), cells.subList(0, Delimiter.filled(cells)));
        return true;
    }

    private String value(String key, int index) {
        List<String> values = header.getOrDefault(key, List.of());
        return index < values.size() ? values.get(index) : "";
    }

    private List<Channel> channels() {
        Matcher interval = QUANTITY.matcher(value("Interval", 0));
        double rateHz = interval.matches() ? Metadata.rateOfInterval(interval.group(1), interval.group(2)) : Double.NaN;
        return IntStream.range(0, header.getOrDefault("ChannelTitle", List.of()).size())
                .mapToObj(i -> {
                    // The values are in the unit of the range, unless they were converted to another.
                    Matcher range = QUANTITY.matcher(value("Range", i));
                    String converted = value("UnitName", i).replace("*", "");
                    String title = value("ChannelTitle", i);
                    return new Channel(
                            title.isEmpty() ? Channel.unnamed(i) : title,
                            converted.isEmpty() && range.matches() ? range.group(2) : converted,
                            rateHz);
                })
                .toList();
    }

    /** The samples that are missing before this row, which would else get the index {@code sample}. */
    long gapBefore(List<String> cells, long sample) {
        if (!headerIsNew) {
            return 0;
        }
        headerIsNew = false;
        current = channels();
        double rateHz = first.get(0).rateHz();
        if (current.size() != first.size()
                || Double.compare(current.get(0).rateHz(), rateHz) != 0
                || IntStream.range(0, first.size())
                        .anyMatch(
                                i -> !current.get(i).label().equals(first.get(i).label()))
                || (sample > 0 && Double.isNaN(rateHz))) {
            throw new FormatException(file, "its blocks differ in rate or in channels; export each block by itself");
        }
        // An export of a selection starts some way into its block.
        boolean fromBlockStart =
                value("TimeFormat", 0).equals("StartOfBlock") && Delimiter.filled(cells) > first.size();
        double start = number(value("ExcelDateTime", 0)) * DAY_SECONDS + (fromBlockStart ? number(cells.get(0)) : 0);
        double pause = start - blockStartSeconds - (sample - blockFirstSample) / rateHz;
        long gap = sample == 0
                ? 0
                : (long) Math.min(
                        (double) Samples.MAX_LENGTH,
                        Math.max(1, Math.rint(Holes.secondsBetweenParts(file, pause, warnings) * rateHz)));
        blockStartSeconds = start;
        blockFirstSample = sample + gap;
        return gap;
    }

    /** What turns a channel's values in this block into the unit that it had in the first. */
    double factor(int channel) {
        String unit = current.get(channel).unit();
        return unit.equals(first.get(channel).unit())
                ? 1
                : Unit.factor(unit, first.get(channel).unit());
    }

    private static double number(String cell) {
        double value = Notation.POINT.parse(cell.replace(',', '.'));
        return Double.isFinite(value) ? value : Double.NaN;
    }
}
