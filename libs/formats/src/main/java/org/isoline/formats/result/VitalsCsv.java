package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.isoline.dsp.Vitals;
import org.isoline.formats.SignalInfo;

/** One row for each second. */
final class VitalsCsv implements RecordWriter<Vitals> {
    private final CsvFile csv;
    private final double rateHz;
    private final int leadCount;

    VitalsCsv(Path file, SignalInfo signal) {
        this.rateHz = signal.rateHz();
        this.leadCount = signal.leads().size();
        this.csv = new CsvFile(
                file,
                Stream.concat(
                                Stream.of(
                                        "sample",
                                        "time_s",
                                        "heart_rate_bpm",
                                        "qt_ms",
                                        "qtc_ms",
                                        "quality",
                                        "rhythm",
                                        "ventricular_per_minute"),
                                signal.leads().stream().map(lead -> "st_uv_" + lead))
                        .toList());
    }

    @Override
    public void write(Vitals vitals) {
        csv.whole(vitals.sample())
                .decimal(vitals.sample() / rateHz)
                .decimal(vitals.heartRateBpm())
                .decimal(vitals.qtMs())
                .decimal(vitals.qtcMs())
                .decimal(vitals.quality())
                .text(vitals.rhythm().name())
                .decimal(vitals.ventricularPerMinute());
        for (int lead = 0; lead < leadCount; lead++) {
            csv.decimal(lead < vitals.stUv().size() ? vitals.stUv().get(lead) : OptionalDouble.empty());
        }
        csv.endRow();
    }

    @Override
    public void close() {
        csv.close();
    }
}
