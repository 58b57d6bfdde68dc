package org.isoline.report;

import java.util.DoubleSummaryStatistics;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A figure over time, in bins that grow with the recording so that they stay few. */
final class BinnedTrend {
    private static final int MOST_BINS = 600;

    private NavigableMap<Long, DoubleSummaryStatistics> bins = new TreeMap<>();
    private double binSeconds = 1;

    /** Values must come in the order of their time. */
    void add(double seconds, double value) {
        bins.computeIfAbsent((long) (seconds / binSeconds), bin -> new DoubleSummaryStatistics())
                .accept(value);
        while (bins.lastKey() - bins.firstKey() >= MOST_BINS) {
            NavigableMap<Long, DoubleSummaryStatistics> wider = new TreeMap<>();
            bins.forEach((bin, values) -> wider.computeIfAbsent(bin / 2, half -> new DoubleSummaryStatistics())
                    .combine(values));
            bins = wider;
            binSeconds *= 2;
        }
    }

    double binSeconds() {
        return binSeconds;
    }

    /** By their number, counted from the recording's start. A bin without values is left out. */
    NavigableMap<Long, DoubleSummaryStatistics> bins() {
        return bins;
    }
}
