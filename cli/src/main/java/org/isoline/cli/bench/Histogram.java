package org.isoline.cli.bench;

/** Times to the millisecond, in bounded memory. */
final class Histogram {
    private final long[] counts = new long[120_000];
    private long total;

    void add(double seconds) {
        counts[(int) Math.max(0, Math.min(counts.length - 1, Math.round(seconds * 1000)))]++;
        total++;
    }

    long total() {
        return total;
    }

    /** NaN if there are no times. */
    double quantileMs(double share) {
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
