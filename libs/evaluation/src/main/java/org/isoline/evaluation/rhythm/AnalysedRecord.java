package org.isoline.evaluation.rhythm;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.TEnd;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.Input;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.isoline.formats.result.AlertEpisode;
import org.isoline.formats.result.AlertPairing;

/** What a pipeline makes of one record, beside the record's own labels. */
record AnalysedRecord(
        String name,
        double rateHz,
        double seconds,
        List<Annotation> labels,
        List<TEnd> beats,
        List<AlertEpisode> alerts) {

    /** The labels are those of the record's {@code .atr} file, if it has one. */
    static AnalysedRecord of(Input record, PipelineSpec spec) {
        WholeSignal signal = WholeSignal.read(record.file());
        List<TEnd> beats = new ArrayList<>();
        List<AlertEpisode> alerts = new ArrayList<>();
        AlertPairing pairing = new AlertPairing(alerts::add);
        signal.stream(spec, new Pipeline.Listener() {
            @Override
            public void tEnd(TEnd tEnd) {
                beats.add(tEnd);
            }

            @Override
            public void alert(Alert alert) {
                pairing.alert(alert);
            }
        });
        Path labels = record.file().resolveSibling(record.name() + ".atr");
        return new AnalysedRecord(
                record.name(),
                signal.rateHz(),
                signal.microvolts()[0].length / signal.rateHz(),
                Files.exists(labels) ? AnnotationFile.read(labels) : List.of(),
                beats,
                alerts);
    }

    static List<AnalysedRecord> ofAll(List<Input> records, PipelineSpec spec) {
        return records.parallelStream().map(record -> of(record, spec)).toList();
    }

    /** When alerts of these kinds stood. */
    List<Span> standing(Alert.Kind... kinds) {
        return alerts.stream()
                .filter(alert -> List.of(kinds).contains(alert.kind()))
                .map(alert -> new Span(
                        alert.raisedSample().orElseThrow() / rateHz,
                        alert.clearedSample().orElseThrow() / rateHz))
                .toList();
    }

    /** When the labels name one of these rhythms, or are between {@code [} and {@code ]} if {@code "["} is among them. */
    List<Span> labelled(String... rhythms) {
        Set<String> wanted = Set.of(rhythms);
        List<Span> spans = new ArrayList<>();
        double since = Double.NaN;
        boolean named = false;
        boolean bracketed = false;
        for (Annotation label : labels) {
            named = label.note().startsWith("(") ? wanted.contains(label.note()) : named;
            bracketed = wanted.contains("[") && label.symbol() != ']' && (bracketed || label.symbol() == '[');
            if ((named || bracketed) && Double.isNaN(since)) {
                since = label.sample() / rateHz;
            } else if (!named && !bracketed && !Double.isNaN(since)) {
                spans.add(new Span(since, label.sample() / rateHz));
                since = Double.NaN;
            }
        }
        if (!Double.isNaN(since)) {
            spans.add(new Span(since, seconds));
        }
        return spans;
    }
}
