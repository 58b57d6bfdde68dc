package org.isoline.report;

import java.util.DoubleSummaryStatistics;
import org.isoline.dsp.Vitals;

/** The spread and the trends of the vitals, over the seconds in which each is known. */
final class VitalsDigest {
    private static final int LONGEST_QT_MS = 3000;

    final BinnedTrend rateTrend = new BinnedTrend();
    final BinnedTrend qtcTrend = new BinnedTrend();
    final DoubleSummaryStatistics rateBpm = new DoubleSummaryStatistics();
    final Histogram qtMs = new Histogram(LONGEST_QT_MS);
    final Histogram qtcMs = new Histogram(LONGEST_QT_MS);

    private final double rateHz;

    VitalsDigest(double rateHz) {
        this.rateHz = rateHz;
    }

    void add(Vitals vitals) {
        double seconds = vitals.sample() / rateHz;
        vitals.heartRateBpm().ifPresent(bpm -> {
            rateBpm.accept(bpm);
            rateTrend.add(seconds, bpm);
        });
        vitals.qtMs().ifPresent(qtMs::add);
        vitals.qtcMs().ifPresent(ms -> {
            qtcMs.add(ms);
            qtcTrend.add(seconds, ms);
        });
    }

    /** NaN if the rate was never known. */
    double meanRateBpm() {
        return rateBpm.getSum() / rateBpm.getCount();
    }
}
