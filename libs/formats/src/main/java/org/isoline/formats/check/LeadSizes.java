package org.isoline.formats.check;

/** How large one lead's signal is, and how far single samples stand out from it. The cuts between chunks do not matter. */
final class LeadSizes {
    /** A window holds a beat at any rate from 30 a minute. */
    private static final double WINDOW_SECONDS = 2;
    /** Pacing pulses and muscle noise stay below this multiple of the signal's range. */
    private static final double WILD_RATIO = 10;

    private final int window;
    private final SizeHistogram ranges = new SizeHistogram();
    private final SizeHistogram spikes = new SizeHistogram();
    private long count;
    private float older;
    private float last;
    private long lastSample;
    private long firstSample;
    private float low = Float.POSITIVE_INFINITY;
    private float high = Float.NEGATIVE_INFINITY;
    private double largestSpike;
    private long largestSpikeSample;

    LeadSizes(double rateHz) {
        this.window = (int) (WINDOW_SECONDS * rateHz);
    }

    void add(long first, float[] values) {
        for (int i = 0; i < values.length; i++) {
            float value = values[i];
            if (Float.isNaN(value)) {
                continue;
            }
            if (count == 0) {
                firstSample = first + i;
            } else if (count >= 2) {
                // The median of three leaves single samples out of the range.
                float median = Math.max(Math.min(older, last), Math.min(Math.max(older, last), value));
                low = Math.min(low, median);
                high = Math.max(high, median);
                spike(Math.abs((double) last - median), lastSample);
                if (count == 2) {
                    spike(Math.abs((double) older - median), firstSample);
                }
            }
            older = last;
            last = value;
            lastSample = first + i;
            if (++count % window == 0) {
                closeWindow();
            }
        }
    }

    void finish() {
        if (count < window) {
            closeWindow();
        }
        if (count > 2) {
            spike(Math.abs((double) last - older), lastSample);
        }
    }

    private void spike(double size, long sample) {
        spikes.add(size);
        if (size > largestSpike) {
            largestSpike = size;
            largestSpikeSample = sample;
        }
    }

    private void closeWindow() {
        ranges.add((double) high - low);
        low = Float.POSITIVE_INFINITY;
        high = Float.NEGATIVE_INFINITY;
    }

    /** The median range of the windows that are not flat; 0 if all are. */
    double typicalRange() {
        return ranges.quantile(0.5);
    }

    long wildSamples() {
        return typicalRange() == 0 ? 0 : spikes.countAbove(WILD_RATIO * ranges.quantile(0.75));
    }

    long wildestSample() {
        return largestSpikeSample;
    }
}
