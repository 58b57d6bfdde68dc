package org.isoline.formats.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.formats.FormatException;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.Channel;

/**
 * What the columns of a text file mean.
 *
 * @param kind what kind of file it is, in words
 * @param absolute the time column is our own sample index, which need not start at 0
 */
record TableLayout(String kind, int width, Optional<TimeColumn> time, boolean absolute, List<Column> columns) {
    /** No ECG stays below this in microvolts, and none reaches it in millivolts. */
    private static final double SMALLEST_PEAK_UV = 30;

    /** A table whose header describes its channels, which are the columns from {@code first} on. */
    static TableLayout described(String kind, Path file, TextPreview probe, int first, List<Channel> channels) {
        int width = Math.max(probe.width, first + channels.size());
        List<Notation> notations = notations(file, probe, width);
        return new TableLayout(
                kind,
                width,
                Optional.empty(),
                false,
                IntStream.range(0, channels.size())
                        .mapToObj(i -> new Column(first + i, notations.get(first + i), channels.get(i), 1, 0))
                        .toList());
    }

    static TableLayout of(Path file, TextPreview probe, Consumer<String> warnings) {
        List<Heading> headings = HeaderRows.of(probe);
        List<Notation> notations = notations(file, probe, headings.size());
        Optional<TimeColumn> time = time(probe, headings, notations);
        Metadata metadata = Metadata.of(probe.preamble);
        double rateHz = time.map(column -> column.axis()
                        .rateHz(
                                metadata.rateHz(),
                                "column " + (column.index() + 1),
                                text -> warnings.accept(file + ": " + text)))
                .orElse(metadata.rateHz());
        boolean ownHeader = headings.get(0).equals(new Heading("sample", ""))
                && time.filter(TimeColumn::counter).isPresent();
        int[] signals = IntStream.range(0, headings.size())
                .filter(index -> time.filter(column -> column.index() == index).isEmpty()
                        && notations.get(index) != Notation.CLOCK)
                .filter(index -> isSignal(probe, index, headings.get(index), ownHeader))
                .toArray();
        if (metadata.watch()
                && metadata.labels().size() < 2
                && signals.length == 2
                && time.isEmpty()
                && probe.column(signals[1]).stream().allMatch(cell -> cell.matches("\\d*"))) {
            throw new FormatException(
                    file,
                    "is a watch's export whose values a spreadsheet has split at the decimal comma; give the file as it was exported");
        }
        boolean own = ownHeader && looksLikeOurMicrovolts(probe, signals, notations);
        List<Column> columns = new ArrayList<>();
        for (int index : signals) {
            Heading heading = headings.get(index);
            String name =
                    metadata.labels().size() == signals.length && LeadNames.kind(heading.name()) != LeadNames.Kind.ECG
                            ? metadata.labels().get(columns.size())
                            : heading.name();
            // Beside a time column's heading, one word is a heading too. Anything else may be a title, or a person.
            boolean trusted = own
                    || (!name.contains(" ")
                            && time.map(column -> headings.get(column.index()))
                                    .filter(Heading::isKnown)
                                    .isPresent());
            String label = trusted && !name.isEmpty()
                    ? name
                    : LeadNames.impersonal(name).orElse(Channel.unnamed(columns.size()));
            String unit = Stream.of(heading.unit(), metadata.unit(), own ? "uV" : "")
                    .filter(stated -> !stated.isEmpty())
                    .findFirst()
                    .orElseGet(() -> Channel.unstatedUnit(values(probe, index, notations)));
            // Whole numbers under a stated gain are counts, even where the gain's own unit is named too.
            boolean counts = Unit.named(unit)
                    .filter(stated -> stated == Unit.COUNT
                            || (stated.microvolts() > 1
                                    && !Channel.unstatedUnit(values(probe, index, notations))
                                            .isEmpty()))
                    .isPresent();
            Optional<StatedGain> gain = counts ? StatedGain.of(probe.preamble) : Optional.empty();
            columns.add(new Column(
                    index,
                    notations.get(index),
                    new Channel(label, gain.isPresent() ? "uV" : unit, rateHz, true, name.isEmpty() ? label : name),
                    gain.map(StatedGain::microvoltsPerCount).orElse(1.0),
                    gain.map(StatedGain::offsetUv).orElse(0.0)));
        }
        return new TableLayout(own ? "Isoline's CSV" : "text", headings.size(), time, own, columns);
    }

    private static DoubleStream values(TextPreview probe, int index, List<Notation> notations) {
        return probe.column(index).stream()
                .mapToDouble(notations.get(index)::parse)
                .filter(Double::isFinite);
    }

    private static boolean isSignal(TextPreview probe, int index, Heading heading, boolean ownHeader) {
        if (heading.isTime() || (heading.isIndex() && probe.width > 1 && index == 0)) {
            return false;
        }
        // A lead may be missing all through the probe. One whose cells cannot be read must not pass for remarks.
        return heading.isLead()
                || (index < probe.width && probe.numeric[index])
                || (!heading.name().isEmpty()
                        && (ownHeader || LeadNames.kind(heading.name()) == LeadNames.Kind.ECG)
                        && probe.column(index).stream()
                                .allMatch(cell -> Notation.isMissing(cell) || Notation.isValue(cell)));
    }

    /** Another program may call its index "sample" too, and write millivolts or whole counts. */
    private static boolean looksLikeOurMicrovolts(TextPreview probe, int[] signals, List<Notation> notations) {
        List<String> cells = Arrays.stream(signals)
                .boxed()
                .flatMap(index -> probe.column(index).stream())
                .filter(cell -> !cell.isEmpty())
                .toList();
        double peak = Arrays.stream(signals)
                .mapToDouble(index ->
                        values(probe, index, notations).map(Math::abs).max().orElse(0))
                .max()
                .orElse(0);
        return (peak >= SMALLEST_PEAK_UV || peak == 0)
                && (cells.isEmpty() || cells.stream().anyMatch(cell -> cell.contains(".") || cell.contains(",")));
    }

    static List<Notation> notations(Path file, TextPreview probe, int width) {
        List<Optional<Notation>> proven = IntStream.range(0, width)
                .mapToObj(index -> probe.column(index).stream()
                        .flatMap(cell -> Notation.provenBy(cell).stream())
                        .limit(101)
                        .collect(Collectors.groupingBy(notation -> notation, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey))
                .toList();
        Optional<Notation> ofTheFile = proven.stream()
                .flatMap(Optional::stream)
                .filter(notation -> notation != Notation.CLOCK)
                .findFirst();
        return IntStream.range(0, width)
                .mapToObj(index -> proven.get(index).or(() -> ofTheFile).orElseGet(() -> unproven(file, probe, index)))
                .toList();
    }

    private static Notation unproven(Path file, TextPreview probe, int index) {
        List<String> cells =
                probe.column(index).stream().filter(Notation::isValue).toList();
        List<String> marked = cells.stream().filter(Notation::isAmbiguous).toList();
        boolean comma = !marked.isEmpty() && marked.get(0).contains(",");
        if (marked.isEmpty()) {
            return Notation.WHOLE;
        }
        // Where points group thousands, commas do not part the cells.
        if (marked.size() < cells.size() && (comma || probe.delimiter != Delimiter.COMMA)) {
            throw Notation.ambiguity(file, marked.get(0));
        }
        return comma ? Notation.COMMA : Notation.POINT;
    }

    /** The best of the columns that advance: a device's own clock before a phone's, and any clock before a counter. */
    private static Optional<TimeColumn> time(TextPreview probe, List<Heading> headings, List<Notation> notations) {
        int[] numeric = IntStream.range(0, probe.width)
                .filter(index -> probe.numeric[index])
                .toArray();
        return Arrays.stream(numeric)
                .filter(index -> headings.size() > 1)
                .filter(index -> headings.get(index).isTime()
                        || headings.get(index).isIndex()
                        || headings.get(index).hasUnitOfTime()
                        || notations.get(index) == Notation.CLOCK
                        || (index == numeric[0]
                                && numeric.length > 1
                                && !headings.get(index).isKnown()))
                .boxed()
                .flatMap(index ->
                        TimeColumn.of(index, notations.get(index), headings.get(index), probe.column(index)).stream())
                .min(Comparator.comparing((TimeColumn column) ->
                                Double.isNaN(column.axis().rateHz()))
                        .thenComparing(column -> column.notation() == Notation.CLOCK));
    }
}
