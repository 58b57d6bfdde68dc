package org.isoline.evaluation.detection;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.isoline.dsp.Beat;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.annotation.Annotation;

/** Matches R waves with labelled beats one to one, outside episodes of ventricular flutter. */
public final class QrsProtocol {
    public static final String TOTAL = "total";
    public static final String EC57 = "total from minute 5 (EC57)";

    private static final double LEARNING_SECONDS = 300;

    private QrsProtocol() {}

    /** One row for each record, the worst first, and then the totals. */
    public static ScoreTable byRecord(String title, List<MarkedRecord> records) {
        ScoreTable table = new ScoreTable(title, 2, columns("record"));
        records.stream()
                .sorted(Comparator.comparingLong((MarkedRecord record) -> -errors(record))
                        .thenComparing(MarkedRecord::name))
                .forEach(record -> table.row(row(record.name(), List.of(record), 0)));
        return table.row(row(TOTAL, records, 0)).row(row(EC57, records, LEARNING_SECONDS));
    }

    /** One row of totals for each method. */
    public static ScoreTable byMethod(String title, Map<String, List<MarkedRecord>> methods) {
        ScoreTable table = new ScoreTable(title, 2, columns("method"));
        methods.forEach((method, records) -> table.row(row(method, records, 0)));
        return table;
    }

    /** The score from this second on. */
    public static BeatScore score(MarkedRecord record, double fromSeconds) {
        LongPredicate scored = outsideFlutter(record.labels()).and(sample -> sample >= fromSeconds * record.rateHz());
        LongStream labelled =
                record.labels().stream().filter(Annotation::isBeat).mapToLong(Annotation::sample);
        LongStream detected = record.beats().stream().mapToLong(Beat::rSample);
        return BeatScore.of(
                labelled.filter(scored).toArray(), detected.filter(scored).toArray(), record.rateHz());
    }

    private static List<String> columns(String first) {
        return List.of(first, "beats", "missed", "invented", "Se %", "PPV %", "F1 %", "delay p95 s", "delay max s");
    }

    private static long errors(MarkedRecord record) {
        BeatScore score = score(record, 0);
        return score.missed() + score.invented();
    }

    private static LongPredicate outsideFlutter(List<Annotation> labels) {
        NavigableMap<Long, Boolean> outsideFrom = new TreeMap<>(Map.of(Long.MIN_VALUE, true));
        for (Annotation label : labels) {
            if (label.symbol() == '[') {
                outsideFrom.put(label.sample(), false);
            } else if (label.symbol() == ']') {
                outsideFrom.put(label.sample() + 1, true);
            }
        }
        return sample -> outsideFrom.floorEntry(sample).getValue();
    }

    private static List<Object> row(String name, List<MarkedRecord> records, double fromSeconds) {
        BeatScore score =
                records.stream().map(record -> score(record, fromSeconds)).reduce(BeatScore.NOTHING, BeatScore::plus);
        double[] delays = records.stream()
                .flatMapToDouble(record -> record.beats().stream()
                        .filter(beat -> beat.rSample() >= fromSeconds * record.rateHz())
                        .mapToDouble(beat -> (beat.rWave().decidedAtSample() - beat.rSample()) / record.rateHz()))
                .sorted()
                .toArray();
        return List.of(
                name,
                score.found() + score.missed(),
                score.missed(),
                score.invented(),
                score.sensitivityPercent(),
                score.ppvPercent(),
                score.f1Percent(),
                quantile(delays, 0.95),
                quantile(delays, 1));
    }

    private static double quantile(double[] sorted, double share) {
        return sorted.length == 0 ? Double.NaN : sorted[(int) Math.ceil(share * sorted.length) - 1];
    }
}
