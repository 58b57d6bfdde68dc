package org.isoline.evaluation.alert;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.alert.Alert;
import org.isoline.dsp.alert.AlertLimits;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.evaluation.Table;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.Input;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;

/** Counts the alerts of each record, and holds each asystole alert against the reference beats. */
public final class AlertProtocol {
    private static final List<Alert.Kind> KINDS = Arrays.stream(Alert.Kind.values())
            .filter(kind -> kind != Alert.Kind.SILENT)
            .toList();

    private AlertProtocol() {}

    /** One row for each record that raises anything, and the total first. */
    public static Table run(List<Input> records, PipelineSpec spec) {
        List<String> columns = new ArrayList<>(List.of("record", "false asystole"));
        KINDS.forEach(kind -> columns.add(kind.name().toLowerCase(Locale.ROOT).replace('_', ' ')));
        List<long[]> counts =
                records.parallelStream().map(record -> count(record, spec)).toList();
        Table table = new Table("Alerts raised", 0, columns);
        table.row(row(
                "total",
                IntStream.range(0, KINDS.size() + 1)
                        .mapToLong(i ->
                                counts.stream().mapToLong(count -> count[i]).sum())
                        .toArray()));
        for (int i = 0; i < records.size(); i++) {
            if (Arrays.stream(counts.get(i)).sum() > 0) {
                table.row(row(records.get(i).name(), counts.get(i)));
            }
        }
        return table;
    }

    private static long[] count(Input record, PipelineSpec spec) {
        WholeSignal signal = WholeSignal.read(record.file());
        Plan plan = new Plan(spec, signal.rateHz(), signal.microvolts().length);
        List<Alert> raised = new ArrayList<>();
        Output alerts = new Output() {
            @Override
            public void samples(Chunk chunk) {}

            @Override
            public void alert(Alert alert) {
                if (alert.raised()) {
                    raised.add(alert);
                }
            }
        };
        Stage filtering = plan.filtering();
        Stage detection = plan.detection(AlertLimits.DEFAULT);
        filtering.push(new Chunk(0, signal.microvolts()), chunk -> detection.push(chunk, alerts));
        filtering.finish(chunk -> detection.push(chunk, alerts));
        detection.finish(alerts);
        List<Annotation> beats = AnnotationFile.read(record.file().resolveSibling(record.name() + ".atr")).stream()
                .filter(Annotation::isBeat)
                .toList();
        // An alert is true if the reference has no beat either, but for the usual tolerance at both ends of the pause.
        double pause = (AlertLimits.DEFAULT.asystoleSeconds() - 0.15) * signal.rateHz();
        double lateness = 0.4 * signal.rateHz();
        long wrong = raised.stream()
                .filter(alert -> alert.kind() == Alert.Kind.ASYSTOLE)
                .filter(alert -> beats.stream()
                        .anyMatch(beat -> beat.sample() > alert.atSample() - pause
                                && beat.sample() < alert.atSample() - lateness))
                .count();
        return LongStream.concat(
                        LongStream.of(wrong),
                        KINDS.stream()
                                .mapToLong(kind -> raised.stream()
                                        .filter(alert -> alert.kind() == kind)
                                        .count()))
                .toArray();
    }

    private static List<Object> row(String name, long[] counts) {
        return Stream.<Object>concat(Stream.of(name), Arrays.stream(counts).boxed())
                .toList();
    }
}
