package org.isoline.dsp.filter.emg;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** How much of a detail counts as noise. Up to the threshold t all of it does; each rule says what is kept above. */
enum ShrinkageRule {
    /** sign(x) t2 (|x| - t) / (t2 - t) up to t2, then x. */
    SEMISOFT,
    /** x. */
    HARD,
    /** sign(x) (|x| - t). */
    SOFT,
    /** x - t^2 / x. */
    GARROTE,
    /** sign(x) sqrt(x^2 - t^2). */
    HYPERBOLIC;

    static List<String> names() {
        return Arrays.stream(values())
                .map(rule -> rule.name().toLowerCase(Locale.ROOT))
                .toList();
    }

    static ShrinkageRule named(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT));
    }

    /** Replaces each detail with its noise, for t = k1 sigma and t2 = k2 sigma. */
    void keepNoise(double[] details, double[] sigmas, double k1, double k2, int n) {
        for (int i = 0; i < n; i++) {
            double size = Math.abs(details[i]);
            double threshold = k1 * sigmas[i];
            // Few details get past this test, so the rules themselves cost next to nothing.
            if (size > threshold) {
                details[i] = Math.copySign(noise(size, threshold, k2 * sigmas[i]), details[i]);
            }
        }
    }

    private double noise(double size, double t, double t2) {
        return switch (this) {
            case SEMISOFT -> size >= t2 ? 0 : t * (t2 - size) / (t2 - t);
            case HARD -> 0;
            case SOFT -> t;
            case GARROTE -> t * t / size;
            case HYPERBOLIC -> size - Math.sqrt(size * size - t * t);
        };
    }
}
