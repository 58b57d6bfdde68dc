package org.isoline.dsp.filter.emg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.isoline.dsp.block.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShrinkageRuleTest {
    /** What pywt.threshold and pywt.threshold_firm keep of -6, -3, 1 and 4 with t = 2 and t2 = 5; hyperbolic by hand. */
    @ParameterizedTest
    @CsvSource({
        "hard,-6,-3,4",
        "soft,-4,-1,2",
        "garrote,-5.333333,-1.666667,3",
        "semisoft,-6,-1.666667,3.333333",
        "hyperbolic,-5.656854,-2.236068,3.464102"
    })
    void eachRuleKeepsWhatItsFormulaSays(String rule, double first, double second, double last) {
        double[] kept = {-6, -3, 1, 4};
        double[] noise = kept.clone();
        ShrinkageRule.named(rule).keepNoise(noise, new double[] {0.5, 0.5, 0.5, 0.5}, 4, 10, 4);
        Vectors.addScaled(kept, noise, -1, 4);
        assertThat(kept).containsExactly(new double[] {first, second, 0, last}, within(1e-6));
    }
}
