package org.isoline.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.value.Decimals;
import org.isoline.dsp.value.Event;
import org.isoline.formats.FormatException;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.ResultWriter;
import org.isoline.streaming.wire.EventRecord;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.Recording;

/** Writes a recording, or a part of it, from the archive. */
public final class ArchiveExport {
    /** Each kind of event, and the products other than the report that are made from it. */
    private static final Map<EventTopic, Set<Product>> EVENTS = Map.of(
            EventTopic.EVENTS, Set.of(Product.BEATS, Product.STAGES, Product.HOURLY),
            EventTopic.ALERTS, Set.of(Product.ALERTS),
            EventTopic.VITALS, Set.of(Product.VITALS, Product.HOURLY),
            EventTopic.EPISODES, Set.of(Product.EPISODES));

    private ArchiveExport() {}

    /** The recording with results for all of its late signal. Those that the archive lacks so far are made in {@code own}. */
    public static ArchivedRecording analysed(ArchivedRecording archived, Path own, AlertLimits limits) {
        if (!archived.hasLateSignal()) {
            return archived;
        }
        try {
            ArchivedRecording whole = archived.withLateResultsIn(Files.createTempDirectory(own, "late"));
            whole.unanalysed().forEach(stretch -> LateAnalysis.run(whole, stretch, limits, event -> {}, () -> {}));
            return whole;
        } catch (IOException e) {
            throw new FormatException(own, e);
        }
    }

    /** Hands what is archived now to the writer, and closes it. */
    public static void write(
            ArchivedRecording archived,
            Interval interval,
            Set<Product> products,
            ResultWriter writer,
            Consumer<String> warnings) {
        Recording recording = archived.recording();
        long from = interval.firstSample(recording);
        long to = interval.endSample(recording);
        boolean report = products.contains(Product.REPORT);
        boolean averages = report || products.contains(Product.AVERAGED) || products.contains(Product.TEMPLATES);
        boolean filters = averages || products.contains(Product.FILTERED) || products.contains(Product.STAGES);
        List<EventTopic> events = EVENTS.keySet().stream()
                .filter(kind -> report || !Collections.disjoint(products, EVENTS.getOrDefault(kind, Set.of())))
                .sorted()
                .toList();
        try (ResultWriter results = new IntervalFilter(interval, recording, writer)) {
            warn(archived, from, to, filters, events, warnings);
            if (report || products.contains(Product.RAW)) {
                archived.raw(from, to).forEach(results::raw);
            }
            if (averages) {
                Rerun.average(archived, to, results);
            } else if (filters) {
                Rerun.filter(archived, 0, to, results::filtered);
            }
            events.forEach(series -> events(archived, series, from, to).forEach(results::emit));
        }
    }

    /** Hands on the events of one kind that {@link #write} would, until the writer has had enough, and closes it. */
    public static void writeUntil(
            BooleanSupplier enough,
            ArchivedRecording archived,
            Interval interval,
            EventTopic series,
            ResultWriter writer,
            Consumer<String> warnings) {
        long from = interval.firstSample(archived.recording());
        long to = interval.endSample(archived.recording());
        try (ResultWriter results = new IntervalFilter(interval, archived.recording(), writer)) {
            warn(archived, from, to, false, List.of(series), warnings);
            events(archived, series, from, to)
                    .takeWhile(event -> !enough.getAsBoolean())
                    .forEach(results::emit);
        }
    }

    /** An alert may have been raised long before, and cleared long after. */
    private static Stream<Event> events(ArchivedRecording archived, EventTopic series, long from, long to) {
        return series.archived().orElseThrow().isDense()
                ? archived.events(series, from, to)
                : archived.events(series, 0, Long.MAX_VALUE);
    }

    /** Call it before reading, since the archive may have more by the time that the files are written. */
    private static void warn(
            ArchivedRecording archived,
            long from,
            long to,
            boolean madeAgain,
            List<EventTopic> events,
            Consumer<String> warnings) {
        long first = archived.firstSample();
        if (first > from || (first > 0 && madeAgain)) {
            warnings.accept("the recording starts at sample " + first + "; its head has expired, or never came"
                    + (madeAgain ? ", so the signals that are made again may differ from the live ones" : ""));
        }
        if (from >= archived.endSample()) {
            warnings.accept("--from lies after the recording's last sample, which is at "
                    + Decimals.plain(Math.floor(
                            archived.endSample() / archived.recording().rateHz())) + " s");
        }
        // The vitals come every second, so they show how far detection had got. At the end, only the markers show all.
        boolean resultsReach = !archived.wasLive()
                || (to < archived.endSample()
                        && archived.events(EventTopic.VITALS, to, Long.MAX_VALUE)
                                .findAny()
                                .isPresent())
                || events.stream()
                        .allMatch(series -> series == EventTopic.EPISODES
                                || archived.marker(series).isPresent());
        if (!resultsReach || (!archived.ended() && to > archived.endSample())) {
            warnings.accept("the recording is unfinished; the files hold what there is so far");
        }
        archived.marker(EventTopic.EVENTS)
                .flatMap(EventRecord::failure)
                .ifPresent(why -> warnings.accept("the recording was cut short: " + why));
        if (events.contains(EventTopic.VITALS) && !archived.has(EventTopic.VITALS) && archived.has(EventTopic.EVENTS)) {
            warnings.accept("the archive has no vitals of this recording; 'isoline reprocess' measures them");
        }
    }
}
