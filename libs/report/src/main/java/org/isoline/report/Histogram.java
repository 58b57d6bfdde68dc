package org.isoline.report;

/** Counts whole milliseconds, so that quantiles take no more memory for a day than for a minute. */
public final class Histogram {
    private final long[] counts;
    private long total;

    /** Longer times count as the longest. */
    public Histogram(int longestMs) {
        counts = new long[longestMs + 1];
    }

    public void add(double milliseconds) {
        counts[(int) Math.max(0, Math.min(counts.length - 1, Math.round(milliseconds)))]++;
        total++;
    }

    public long total() {
        return total;
    }

    /** NaN if there are no times. */
    public double quantileMs(double share) {
        long seen = 0;
        for (int ms = 0; total > 0; ms++) {
            seen += counts[ms];
            if (seen >= Math.max(1, share * total)) {
                return ms;
            }
        }
        return Double.NaN;
    }
}
