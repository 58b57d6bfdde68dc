package org.isoline.evaluation.rhythm;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.isoline.dsp.Alert;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.Input;
import org.isoline.formats.annotation.Annotation;

/** How soon and how steadily ventricular fibrillation raises a red alert, and how often one is false. */
public final class FibrillationProtocol {
    private static final Alert.Kind VF = Alert.Kind.VENTRICULAR_FIBRILLATION;
    private static final Alert.Kind VT = Alert.Kind.VENTRICULAR_TACHYCARDIA;
    private static final double SHORTEST_EPISODE_SECONDS = 10;

    /** The filters' delay makes this 10 s at the bedside. */
    private static final double IN_TIME_SECONDS = 7;

    /** An alert may come this long after the labelled rhythm that it is about. */
    private static final double LATEST_SECONDS = 4;

    private FibrillationProtocol() {}

    public static List<ScoreTable> run(Databases databases, PipelineSpec spec) {
        return List.of(episodes(databases, spec), falseAlerts(databases, spec));
    }

    public static ScoreTable episodes(Databases databases, PipelineSpec spec) {
        ScoreTable table = new ScoreTable(
                "Episodes of fibrillation of 10 s or more, " + databases.which(),
                1,
                List.of("database", "episodes", "red in time %", "later time red %", "later time as fibrillation %"));
        List<AnalysedRecord> all = new ArrayList<>();
        for (String database : List.of("cudb", "vfdb")) {
            List<AnalysedRecord> records = AnalysedRecord.ofAll(databases.records(database), spec);
            addEpisodes(table, database, records);
            all.addAll(records);
        }
        addEpisodes(table, "both", all);
        return table;
    }

    private static void addEpisodes(ScoreTable table, String name, List<AnalysedRecord> records) {
        int episodes = 0;
        int inTime = 0;
        double later = 0;
        double red = 0;
        double asFibrillation = 0;
        for (AnalysedRecord record : records) {
            for (Span episode : fibrillation(record)) {
                if (episode.length() >= SHORTEST_EPISODE_SECONDS) {
                    Span onset = new Span(episode.from(), episode.from() + IN_TIME_SECONDS);
                    Span rest = episode.widened(-SHORTEST_EPISODE_SECONDS, 0);
                    episodes++;
                    inTime += record.standing(VF, VT).stream().anyMatch(onset::overlaps) ? 1 : 0;
                    later += rest.length();
                    red += rest.coveredBy(record.standing(VF, VT));
                    asFibrillation += rest.coveredBy(record.standing(VF));
                }
            }
        }
        table.row(List.of(name, episodes, 100.0 * inTime / episodes, 100 * red / later, 100 * asFibrillation / later));
    }

    private static ScoreTable falseAlerts(Databases databases, PipelineSpec spec) {
        ScoreTable table = new ScoreTable(
                "False red alerts, " + databases.which(),
                1,
                List.of("database", "hours", "fibrillation", "ventricular tachycardia", "the same an hour", "in"));
        List<Input> stress = databases.records("nstdb");
        Map<String, List<Input>> sets = new LinkedHashMap<>();
        sets.put("mitdb", databases.records("mitdb"));
        sets.put("svdb", databases.records("svdb"));
        sets.put(
                "noise stress",
                stress.stream().filter(record -> record.name().matches("\\d.*")).toList());
        sets.put(
                "noise alone",
                stress.stream()
                        .filter(record -> !record.name().matches("\\d.*"))
                        .toList());
        sets.forEach((name, inputs) -> {
            List<AnalysedRecord> records = AnalysedRecord.ofAll(inputs, spec);
            double hours = records.stream().mapToDouble(AnalysedRecord::seconds).sum() / 3600;
            long tachycardias =
                    records.stream().mapToLong(record -> falseOnes(record, VT)).sum();
            table.row(List.of(
                    name,
                    hours,
                    records.stream().mapToLong(record -> falseOnes(record, VF)).sum(),
                    tachycardias,
                    tachycardias / hours,
                    records.stream()
                            .filter(record -> falseOnes(record, VF) + falseOnes(record, VT) > 0)
                            .map(AnalysedRecord::name)
                            .collect(Collectors.joining(" "))));
        });
        return table;
    }

    private static List<Span> fibrillation(AnalysedRecord record) {
        return record.labelled("[", "(VF", "(VFIB", "(VFL");
    }

    /** A ventricular tachycardia is true if the labels name one, or fibrillation, or have three V beats in a row. */
    private static long falseOnes(AnalysedRecord record, Alert.Kind kind) {
        List<Span> causes = new ArrayList<>(fibrillation(record));
        if (kind == VT) {
            causes.addAll(record.labelled("(VT"));
            List<Annotation> beats =
                    record.labels().stream().filter(Annotation::isBeat).toList();
            for (int i = 3; i <= beats.size(); i++) {
                if (beats.subList(i - 3, i).stream().allMatch(beat -> beat.symbol() == 'V')) {
                    causes.add(new Span(
                            beats.get(i - 3).sample() / record.rateHz(),
                            beats.get(i - 1).sample() / record.rateHz()));
                }
            }
        }
        return record.standing(kind).stream()
                .filter(alert ->
                        causes.stream().noneMatch(new Span(alert.from() - LATEST_SECONDS, alert.from())::overlaps))
                .count();
    }
}
