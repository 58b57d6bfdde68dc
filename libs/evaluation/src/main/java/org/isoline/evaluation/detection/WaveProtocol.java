package org.isoline.evaluation.detection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.isoline.dsp.Beat;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.annotation.Annotation;

/** Compares the marks of waves with labelled ones. An error is ours less the label. */
public final class WaveProtocol {
    public static final String TOTAL = "total";

    private static final String FIBRILLATION = "(AFIB";

    private WaveProtocol() {}

    /** The labelled marks of one record, and the error of each that was found. */
    private record Errors(String name, int labelled, List<Double> ms) {
        static Errors of(Mark mark, MarkedRecord record) {
            TreeSet<Long> unused = new TreeSet<>();
            record.beats().forEach(beat -> mark.of(beat.tEnd()).ifPresent(unused::add));
            long[] labelled = mark.labelled(record.labels());
            List<Double> ms = new ArrayList<>();
            long reach = (long) (BeatScore.TOLERANCE_SECONDS * record.rateHz());
            for (long label : labelled) {
                unused.subSet(label - reach, true, label + reach, true).stream()
                        .min(Comparator.comparingLong(ours -> Math.abs(ours - label)))
                        .ifPresent(ours -> {
                            unused.remove(ours);
                            ms.add((ours - label) * 1000 / record.rateHz());
                        });
            }
            return new Errors(record.name(), labelled.length, ms);
        }

        /** The mean squared error, in which a missed mark counts as one at the edge of the tolerance. */
        double badness() {
            double edgeMs = 1000 * BeatScore.TOLERANCE_SECONDS;
            double squares = ms.stream().mapToDouble(error -> error * error).sum();
            return (squares + (labelled - ms.size()) * edgeMs * edgeMs) / Math.max(1, labelled);
        }
    }

    /** One row for each record, the worst first, and then the total. */
    public static ScoreTable byRecord(String title, Mark mark, List<MarkedRecord> records) {
        return ranked(title, mark, errors(mark, records), records.size());
    }

    /** The same with the worst few alone, unless no record has this mark. */
    public static Optional<ScoreTable> worst(String title, Mark mark, List<MarkedRecord> records, int count) {
        List<Errors> all = errors(mark, records);
        return isLabelled(all) ? Optional.of(ranked(title, mark, all, count)) : Optional.empty();
    }

    /** One row of totals for each method. */
    public static ScoreTable byMethod(String title, Mark mark, Map<String, List<MarkedRecord>> methods) {
        ScoreTable table = new ScoreTable(title, 1, columns("method", mark == Mark.T_END ? "ends" : "marks"));
        methods.forEach((method, records) -> table.row(row(method, errors(mark, records))));
        return table;
    }

    /** One row of totals for each mark that is labelled. */
    public static ScoreTable byMark(String title, List<MarkedRecord> records) {
        ScoreTable table = new ScoreTable(title, 1, columns("mark", "marks"));
        for (Mark mark : Mark.values()) {
            List<Errors> all = errors(mark, records);
            if (isLabelled(all)) {
                table.row(row(mark.label(), all));
            }
        }
        return table;
    }

    /** How many beats within the rhythm {@code (AFIB} are given a P wave. */
    public static ScoreTable inFibrillation(String title, List<MarkedRecord> records) {
        ScoreTable table = new ScoreTable(title, 1, List.of("record", "beats", "with a P wave", "%"));
        List<Beat> all = new ArrayList<>();
        for (MarkedRecord record : records) {
            NavigableMap<Long, String> rhythms = new TreeMap<>(Map.of(Long.MIN_VALUE, ""));
            record.labels().stream()
                    .filter(label -> label.symbol() == '+')
                    .forEach(label -> rhythms.put(label.sample(), label.note()));
            List<Beat> beats = record.beats().stream()
                    .filter(beat ->
                            rhythms.floorEntry(beat.rSample()).getValue().equals(FIBRILLATION))
                    .toList();
            if (!beats.isEmpty()) {
                table.row(withPWaves(record.name(), beats));
            }
            all.addAll(beats);
        }
        return table.row(withPWaves(TOTAL, all));
    }

    public static boolean hasMarks(List<Annotation> labels) {
        return Arrays.stream(Mark.values()).anyMatch(mark -> mark.labelled(labels).length > 0);
    }

    public static boolean hasFibrillation(List<Annotation> labels) {
        return labels.stream().anyMatch(label -> label.note().equals(FIBRILLATION));
    }

    private static List<Object> withPWaves(String name, List<Beat> beats) {
        long count =
                beats.stream().filter(beat -> beat.tEnd().pWave().isPresent()).count();
        return List.of(name, beats.size(), count, 100.0 * count / beats.size());
    }

    private static List<Errors> errors(Mark mark, List<MarkedRecord> records) {
        return records.stream().map(record -> Errors.of(mark, record)).toList();
    }

    private static boolean isLabelled(List<Errors> all) {
        return all.stream().anyMatch(errors -> errors.labelled > 0);
    }

    private static ScoreTable ranked(String title, Mark mark, List<Errors> all, int count) {
        ScoreTable table = new ScoreTable(title, 1, columns("record", mark == Mark.T_END ? "ends" : "marks"));
        all.stream()
                .sorted(Comparator.comparingDouble(Errors::badness).reversed().thenComparing(Errors::name))
                .limit(count)
                .forEach(errors -> table.row(row(errors.name, List.of(errors))));
        return table.row(row(TOTAL, all));
    }

    private static List<String> columns(String first, String counted) {
        return List.of(first, counted, "missed", "Se %", "mean ms", "pooled SD ms", "record SD ms");
    }

    private static List<Object> row(String name, List<Errors> records) {
        int labelled = records.stream().mapToInt(Errors::labelled).sum();
        List<Double> pooled =
                records.stream().flatMap(errors -> errors.ms.stream()).toList();
        List<Double> deviations = records.stream()
                .filter(errors -> errors.ms.size() > 1)
                .map(errors -> deviation(errors.ms))
                .toList();
        return List.of(
                name,
                labelled,
                labelled - pooled.size(),
                100.0 * pooled.size() / labelled,
                mean(pooled),
                deviation(pooled),
                mean(deviations));
    }

    private static double mean(List<Double> values) {
        return values.stream().mapToDouble(value -> value).average().orElse(Double.NaN);
    }

    private static double deviation(List<Double> values) {
        double mean = mean(values);
        double squares = values.stream()
                .mapToDouble(value -> (value - mean) * (value - mean))
                .sum();
        return values.size() < 2 ? Double.NaN : Math.sqrt(squares / (values.size() - 1));
    }
}
