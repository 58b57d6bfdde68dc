package org.isoline.evaluation.detection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.annotation.Annotation;

/** Compares T ends with labelled ones: a {@code )} straight after a {@code t}. An error is ours less the label. */
public final class TEndProtocol {
    public static final String TOTAL = "total";

    private TEndProtocol() {}

    /** The labelled ends of one record, and the error of each that was found. */
    private record Errors(String name, int labelled, List<Double> ms) {
        static Errors of(MarkedRecord record) {
            TreeSet<Long> unused = new TreeSet<>();
            record.beats().forEach(beat -> beat.tEnd().found().ifPresent(found -> unused.add(found.tEndSample())));
            List<Annotation> labels = record.labels();
            List<Double> ms = new ArrayList<>();
            int labelled = 0;
            long reach = (long) (BeatScore.TOLERANCE_SECONDS * record.rateHz());
            for (int i = 1; i < labels.size(); i++) {
                if (labels.get(i).symbol() == ')' && labels.get(i - 1).symbol() == 't') {
                    labelled++;
                    long end = labels.get(i).sample();
                    unused.subSet(end - reach, true, end + reach, true).stream()
                            .min(Comparator.comparingLong(ours -> Math.abs(ours - end)))
                            .ifPresent(ours -> {
                                unused.remove(ours);
                                ms.add((ours - end) * 1000 / record.rateHz());
                            });
                }
            }
            return new Errors(record.name(), labelled, ms);
        }

        /** The mean squared error, in which a missed end counts as one at the edge of the tolerance. */
        double badness() {
            double edgeMs = 1000 * BeatScore.TOLERANCE_SECONDS;
            double squares = ms.stream().mapToDouble(error -> error * error).sum();
            return (squares + (labelled - ms.size()) * edgeMs * edgeMs) / Math.max(1, labelled);
        }
    }

    /** One row for each record, the worst first, and then the total. */
    public static ScoreTable byRecord(String title, List<MarkedRecord> records) {
        ScoreTable table = new ScoreTable(title, 1, columns("record"));
        List<Errors> all = records.stream().map(Errors::of).toList();
        all.stream()
                .sorted(Comparator.comparingDouble(Errors::badness).reversed().thenComparing(Errors::name))
                .forEach(errors -> table.row(row(errors.name, List.of(errors))));
        return table.row(row(TOTAL, all));
    }

    /** One row of totals for each method. */
    public static ScoreTable byMethod(String title, Map<String, List<MarkedRecord>> methods) {
        ScoreTable table = new ScoreTable(title, 1, columns("method"));
        methods.forEach((method, records) ->
                table.row(row(method, records.stream().map(Errors::of).toList())));
        return table;
    }

    private static List<String> columns(String first) {
        return List.of(first, "ends", "missed", "Se %", "mean ms", "pooled SD ms", "record SD ms");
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
