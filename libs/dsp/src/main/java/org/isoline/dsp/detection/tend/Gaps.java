package org.isoline.dsp.detection.tend;

/** Missing samples in a beat's window. */
final class Gaps {
    private Gaps() {}

    /** The window with straight lines across its short gaps. The arrays given are not changed. */
    static BeatWindow bridged(BeatWindow beat, int longest) {
        double[][] leads = beat.leads().clone();
        for (int lead = 0; lead < leads.length; lead++) {
            int start = firstMissing(leads[lead], 0);
            double[] x = start < beat.length() ? leads[lead].clone() : leads[lead];
            leads[lead] = x;
            while (start < x.length) {
                int end = start;
                while (end < x.length && !Double.isFinite(x[end])) {
                    end++;
                }
                for (int i = start; start > 0 && end < x.length && end - start <= longest && i < end; i++) {
                    x[i] = x[start - 1] + (x[end] - x[start - 1]) * (i - start + 1) / (end - start + 1);
                }
                start = firstMissing(x, end);
            }
        }
        return new BeatWindow(leads, beat.r(), beat.rrMs(), beat.nextR());
    }

    /** The first missing sample from this one on, or the length. */
    static int firstMissing(double[] x, int from) {
        int at = from;
        while (at < x.length && Double.isFinite(x[at])) {
            at++;
        }
        return at;
    }

    /** The last missing sample up to this one, or -1. */
    static int lastMissing(double[] x, int to) {
        int at = to;
        while (at >= 0 && Double.isFinite(x[at])) {
            at--;
        }
        return at;
    }
}
