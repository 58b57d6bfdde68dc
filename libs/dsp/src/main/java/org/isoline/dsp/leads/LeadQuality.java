package org.isoline.dsp.leads;

/**
 * How well one lead shows a wave. That is high if its beats repeat, this one is like them, and it stands out of the noise.
 *
 * @param value from 0 to about 1
 */
public record LeadQuality(int lead, double sizeUv, double value) {
    /** A wave of this many times its background is as clear as it can be. */
    private static final double CLEAR_RATIO = 4;
    // A lead without history, and a beat of a new shape, still count.
    private static final double LEAST_REPEATABILITY = 0.1;
    private static final double LEAST_AGREEMENT = 0.3;

    /** Of a wave that has no template. */
    public static LeadQuality of(int lead, double sizeUv, double backgroundUv) {
        return new LeadQuality(lead, sizeUv, Math.min(1, sizeUv / (CLEAR_RATIO * backgroundUv + 1)));
    }

    /** The same with the lead's history, and with this wave's correlation with its template. */
    public LeadQuality with(Repeatability history, double likeness) {
        return new LeadQuality(
                lead,
                sizeUv,
                (LEAST_REPEATABILITY + history.value()) * (LEAST_AGREEMENT + agreement(likeness)) * value);
    }

    /** An artefact does not make its lead a large one, so the size is the usual one, unless this wave is far smaller. */
    public LeadQuality among(double usualUv) {
        return usualUv > 0 ? sized(Math.min(usualUv, 2 * sizeUv)) : this;
    }

    /** The same for a wave that counts as having this size. */
    public LeadQuality sized(double countedUv) {
        return new LeadQuality(lead, countedUv, value);
    }

    /** Even unlike waves correlate fairly well, so the upper end is stretched. */
    static double agreement(double likeness) {
        return likeness > 0 ? likeness * likeness * likeness : 0;
    }
}
