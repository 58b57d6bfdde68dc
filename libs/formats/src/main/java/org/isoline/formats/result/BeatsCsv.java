package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.isoline.dsp.Beat;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;

/** One row for each beat. */
final class BeatsCsv implements RecordWriter<Beat> {
    private final CsvFile csv;
    private final double rateHz;

    BeatsCsv(Path file, double rateHz) {
        this.rateHz = rateHz;
        this.csv = new CsvFile(
                file,
                List.of(
                        "r_sample",
                        "r_time_s",
                        "rr_ms",
                        "qrs_onset_sample",
                        "t_peak_sample",
                        "t_end_sample",
                        "qt_ms",
                        "qtc_ms",
                        "quality",
                        "qrs_end_sample",
                        "qtc_bazett_ms",
                        "t_polarity",
                        "no_t_end_reason",
                        "p_onset_sample",
                        "p_peak_sample",
                        "p_end_sample",
                        "pr_ms",
                        "class"));
    }

    @Override
    public void write(Beat beat) {
        RWave r = beat.rWave();
        TEnd t = beat.tEnd();
        csv.whole(r.rSample()).decimal(r.rSample() / rateHz).decimal(r.rrMs()).whole(t.qrsOnsetSample());
        if (t.outcome() instanceof TEnd.Found found) {
            csv.whole(found.tPeakSample())
                    .whole(found.tEndSample())
                    .decimal(found.qtMs())
                    .decimal(found.qtcMs());
            csv.decimal(r.quality())
                    .whole(t.qrsEndSample())
                    .decimal(found.qtcBazettMs())
                    .text(word(found.polarity()))
                    .empty();
        } else {
            csv.empty().empty().empty().empty();
            csv.decimal(r.quality())
                    .whole(t.qrsEndSample())
                    .empty()
                    .empty()
                    .text(word(((TEnd.Missing) t.outcome()).reason()));
        }
        t.pWave()
                .ifPresentOrElse(
                        p -> csv.whole(p.onsetSample())
                                .whole(p.peakSample())
                                .whole(p.endSample())
                                .decimal(p.prMs()),
                        () -> csv.empty().empty().empty().empty());
        csv.text(t.beatClass().name()).endRow();
    }

    private static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    @Override
    public void close() {

        csv.close();
    }
}
