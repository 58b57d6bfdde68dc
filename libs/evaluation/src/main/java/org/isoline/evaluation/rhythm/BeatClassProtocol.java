package org.isoline.evaluation.rhythm;

import java.util.List;
import java.util.Set;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.annotation.Annotation;

/** Sensitivity and positive predictive value of the classes V and S. */
public final class BeatClassProtocol {
    /** De Chazal's test set. */
    private static final Set<String> DS2 = Set.of(
            "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234".split(" ", -1));

    /** Fusion and unknown beats count neither way. */
    private static final String UNSCORED = "FQ";

    private BeatClassProtocol() {}

    public static List<ScoreTable> run(Databases databases, PipelineSpec spec) {
        ScoreTable table = new ScoreTable(
                "Beat classes, " + databases.which(),
                1,
                List.of("database", "records", "V beats", "V Se %", "V PPV %", "S beats", "S Se %", "S PPV %"));
        addRow(
                table,
                "mitdb DS2",
                AnalysedRecord.ofAll(
                        databases.records("mitdb").stream()
                                .filter(record -> DS2.contains(record.name()))
                                .toList(),
                        spec));
        addRow(table, "svdb", AnalysedRecord.ofAll(databases.records("svdb"), spec));
        return List.of(table);
    }

    private static void addRow(ScoreTable table, String name, List<AnalysedRecord> records) {
        BeatScore v = total(records, BeatClass.V, "VE");
        BeatScore s = total(records, BeatClass.S, "AaJS");
        table.row(List.of(
                name,
                records.size(),
                v.found() + v.missed(),
                v.sensitivityPercent(),
                v.ppvPercent(),
                s.found() + s.missed(),
                s.sensitivityPercent(),
                s.ppvPercent()));
    }

    private static BeatScore total(List<AnalysedRecord> records, BeatClass wanted, String symbols) {
        return records.stream()
                .map(record -> score(record, wanted, symbols))
                .reduce(BeatScore.NOTHING, BeatScore::plus);
    }

    static BeatScore score(AnalysedRecord record, BeatClass wanted, String symbols) {
        long[] ours = record.beats().stream()
                .filter(beat -> beat.beatClass() == wanted)
                .mapToLong(TEnd::rSample)
                .toArray();
        BeatScore score = BeatScore.of(labelled(record, symbols), ours, record.rateHz());
        long unscored = BeatScore.of(labelled(record, symbols + UNSCORED), ours, record.rateHz())
                        .found()
                - score.found();
        return new BeatScore(score.found(), score.missed(), score.invented() - unscored);
    }

    private static long[] labelled(AnalysedRecord record, String symbols) {
        return record.labels().stream()
                .filter(label -> symbols.indexOf(label.symbol()) >= 0)
                .mapToLong(Annotation::sample)
                .toArray();
    }
}
