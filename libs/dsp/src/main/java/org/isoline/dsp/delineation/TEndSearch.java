package org.isoline.dsp.delineation;

import org.isoline.dsp.value.Layout;

/**
 * Where and when a beat's T end is looked for. Points lie 10 ms apart, and every second one is a candidate.
 *
 * @param first the first candidate
 * @param last no candidate lies after this point
 * @param lastSample the last sample that belongs to this beat
 * @param cycleSeconds the RR interval that the QT interval follows
 */
public record TEndSearch(
        ResamplingGrid grid,
        int qrsOnset,
        int qrsEnd,
        int first,
        int last,
        int lastSample,
        double cycleSeconds,
        double nextR) {
    static final double STEP_SECONDS = 0.01;
    static final int STRIDE = 2;
    /** The point of the R. */
    static final int R = 22;

    private static final int AFTER_LAST = 24;
    private static final double NEXT_QRS_SECONDS = 0.05;

    static TEndSearch of(BeatWindow beat, QrsBorders qrs, double cycleSeconds, Layout layout) {
        double step = STEP_SECONDS * layout.rateHz();
        double nextR = beat.nextR().isPresent() ? R + (beat.nextR().getAsInt() - beat.r()) / step : R + 200;
        int lastSample = Math.max(
                beat.r(),
                Math.min(beat.length(), beat.nextR().orElse(Integer.MAX_VALUE) - layout.samples(NEXT_QRS_SECONDS)) - 1);
        double root = Math.sqrt(cycleSeconds);
        int first = R + STRIDE * (int) (11 * root);
        int last = R + (int) Math.min(Math.min(84, 26 + 48 * root), (lastSample - beat.r()) / step);
        ResamplingGrid grid = new ResamplingGrid(beat.r() - R * step, step, Math.max(first, last) + AFTER_LAST);
        int qrsEnd = Math.min(first - 2, (int) Math.round(grid.pointAt(qrs.end())));
        return new TEndSearch(
                grid,
                (int) Math.round(grid.pointAt(qrs.onset())),
                qrsEnd,
                first,
                last,
                lastSample,
                cycleSeconds,
                nextR);
    }

    /** This search, in a window whose samples are missing from this one on. */
    TEndSearch endingBefore(int sample) {
        int point = Math.min(last, (int) grid.pointAt(sample - 1.0));
        return new TEndSearch(
                grid, qrsOnset, qrsEnd, first, point, Math.min(lastSample, sample - 1), cycleSeconds, nextR);
    }

    /** Whether the samples end where a T wave may well go on. */
    boolean cutShort() {
        return grid.pointAt(lastSample) < last + STRIDE;
    }

    int qrsWidth() {
        return qrsEnd - qrsOnset;
    }

    public int candidates() {
        return last < first ? 0 : (last - first) / STRIDE + 1;
    }

    /** How long after the R a candidate lies. */
    public double secondsAfterR(int candidate) {
        return (point(candidate) - R) * STEP_SECONDS;
    }

    int point(int candidate) {
        return first + STRIDE * candidate;
    }
}
