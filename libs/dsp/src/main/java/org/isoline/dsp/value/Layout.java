package org.isoline.dsp.value;

import org.isoline.dsp.SpecException;

/** What a method must know of the recording that it is built for. */
public record Layout(double rateHz, int leadCount, Mains mains) {
    public static final double MIN_RATE_HZ = 100;
    public static final double MAX_RATE_HZ = 2000;
    public static final int MAX_LEADS = 32;

    public Layout {
        if (!(rateHz >= MIN_RATE_HZ && rateHz <= MAX_RATE_HZ)) {
            throw new SpecException("the rate is " + Decimals.plain(rateHz) + " Hz; it must be from 100 to 2000 Hz");
        }
        if (leadCount < 1 || leadCount > MAX_LEADS) {
            throw new SpecException("there are " + leadCount + " leads; there must be from 1 to " + MAX_LEADS);
        }
    }

    /** The nearest whole number of samples, and at least one. */
    public int samples(double seconds) {
        return Math.max(1, (int) Math.round(seconds * rateHz));
    }

    public double milliseconds(double samples) {
        return samples * 1000 / rateHz;
    }
}
