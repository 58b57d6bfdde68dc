package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.isoline.dsp.Template;
import org.isoline.formats.SignalInfo;

/** The last template of each shape, one row for each of its samples. */
final class TemplatesCsv implements RecordWriter<Template> {
    private final CsvFile csv;
    private final double rateHz;
    private final Shapes shapes = new Shapes();

    TemplatesCsv(Path file, SignalInfo signal) {
        rateHz = signal.rateHz();
        csv = new CsvFile(
                file,
                Stream.concat(
                                Stream.of(
                                        "shape",
                                        "at_sample",
                                        "beats",
                                        "noise_uv",
                                        "qrs_onset_ms",
                                        "t_end_ms",
                                        "qt_ms",
                                        "time_ms"),
                                signal.leads().stream())
                        .toList());
    }

    @Override
    public void write(Template template) {
        shapes.add(template);
    }

    @Override
    public void close() {
        for (Template t : shapes.templates()) {
            for (int i = 0; i < t.microvolts()[0].length; i++) {
                csv.whole(t.shape()).whole(t.atSample()).whole(t.beatCount()).decimal(t.noiseUv());
                csv.decimal(t.qrsOnsetMs())
                        .decimal(t.tEndMs())
                        .decimal(t.qtMs())
                        .decimal((i - t.rIndex()) * 1000 / rateHz);
                for (float[] lead : t.microvolts()) {
                    csv.decimal(lead[i]);
                }
                csv.endRow();
            }
        }
        csv.close();
    }
}
