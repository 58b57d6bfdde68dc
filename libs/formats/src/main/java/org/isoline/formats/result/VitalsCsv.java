package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.List;
import org.isoline.dsp.Vitals;

/** One row for each second. */
final class VitalsCsv implements RecordWriter<Vitals> {
    private final CsvFile csv;
    private final double rateHz;

    VitalsCsv(Path file, double rateHz) {
        this.rateHz = rateHz;
        this.csv = new CsvFile(file, List.of("sample", "time_s", "heart_rate_bpm", "qt_ms", "qtc_ms", "quality"));
    }

    @Override
    public void write(Vitals vitals) {
        csv.whole(vitals.sample())
                .decimal(vitals.sample() / rateHz)
                .decimal(vitals.heartRateBpm())
                .decimal(vitals.qtMs())
                .decimal(vitals.qtcMs())
                .decimal(vitals.quality())
                .endRow();
    }

    @Override
    public void close() {
        csv.close();
    }
}
