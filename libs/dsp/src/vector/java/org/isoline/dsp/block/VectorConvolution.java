package org.isoline.dsp.block;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The samples lie in the lanes, so the order of each sum does not depend on how many lanes there are. */
final class VectorConvolution implements Convolution {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    @Override
    public void apply(double[] taps, int spacing, double[] line, double[] x, int n) {
        int past = (taps.length - 1) * spacing;
        if (n < LANES) {
            for (int i = 0; i < n; i++) {
                x[i] = Convolution.one(taps, spacing, line, past + i);
            }
            return;
        }
        for (int next = 0; next < n; next += LANES) {
            // The last vector overlaps the one before.
            int i = Math.min(next, n - LANES);
            int at = past + i;
            DoubleVector sum = DoubleVector.zero(SPECIES);
            int k = 0;
            for (; k < taps.length - 3; k += 4, at -= 4 * spacing) {
                DoubleVector a = DoubleVector.fromArray(SPECIES, line, at).mul(taps[k]);
                DoubleVector b = DoubleVector.fromArray(SPECIES, line, at - spacing).mul(taps[k + 1]);
                DoubleVector c = DoubleVector.fromArray(SPECIES, line, at - 2 * spacing).mul(taps[k + 2]);
                DoubleVector d = DoubleVector.fromArray(SPECIES, line, at - 3 * spacing).mul(taps[k + 3]);
                sum = a.add(b).add(c.add(d)).add(sum);
            }
            for (; k < taps.length; k++, at -= spacing) {
                sum = DoubleVector.fromArray(SPECIES, line, at).mul(taps[k]).add(sum);
            }
            DoubleVector.zero(SPECIES).add(sum).intoArray(x, i);
        }
    }
}
