package org.isoline.dsp.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The outputs lie in the lanes, so the order of each sum does not depend on how many lanes there are. It multiplies and
 * adds separately, because Java's fused multiply-add is thousands of times slower on a processor that lacks it.
 */
final class VectorKernel implements Kernel {
    private static final VectorSpecies<Float> SPECIES =
            FloatVector.SPECIES_PREFERRED.length() >= 8 ? FloatVector.SPECIES_256 : FloatVector.SPECIES_128;
    private static final int LANES = SPECIES.length();
    private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);
    private static final int[] BITS = IntStream.range(0, BLOCK).map(i -> 1 << i).toArray();

    /** The weights of as many outputs as stay in registers. In arrays of their own, they need one check of bounds. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Tile(float[][] weights, int at, boolean wide) {}

    @Override
    public long positives(float[] x, int first) {
        IntVector negatives = IntVector.zero(INTS);
        for (int i = 0; i < BLOCK; i += LANES) {
            IntVector bits = FloatVector.fromArray(SPECIES, x, first + i).reinterpretAsInts();
            negatives = negatives.or(bits.lanewise(VectorOperators.ASHR, 31).and(IntVector.fromArray(INTS, BITS, i)));
        }
        return negatives.reduceLanes(VectorOperators.OR) ^ ((1L << BLOCK) - 1);
    }

    @Override
    public Product product(float[][] weights) {
        List<Tile> parts = new ArrayList<>();
        for (int at = 0, end; at < weights[0].length; at = end) {
            boolean wide = at + 9 * LANES <= weights[0].length;
            end = at + (wide ? 9 : 3) * LANES;
            float[][] part = new float[weights.length][];
            for (int input = 0; input < part.length; input++) {
                part[input] = Arrays.copyOfRange(weights[input], at, end);
            }
            parts.add(new Tile(part, at, wide));
        }
        Tile[] tiles = parts.toArray(Tile[]::new);
        return (x, first, active, begun, sums) -> {
            for (Tile tile : tiles) {
                if (tile.wide) {
                    nineVectors(tile.weights, x, first, active, begun, sums, tile.at);
                } else {
                    threeVectors(tile.weights, x, first, active, begun, sums, tile.at);
                }
            }
        };
    }

    /** The last vector comes first, so that its check of bounds covers the others. A helper method would box the sums. */
    private static void nineVectors(float[][] weights, float[] x, int first, long active, float[] begun, float[] sums, int at) {
        FloatVector a = FloatVector.fromArray(SPECIES, begun, at);
        FloatVector b = FloatVector.fromArray(SPECIES, begun, at + LANES);
        FloatVector c = FloatVector.fromArray(SPECIES, begun, at + 2 * LANES);
        FloatVector d = FloatVector.fromArray(SPECIES, begun, at + 3 * LANES);
        FloatVector e = FloatVector.fromArray(SPECIES, begun, at + 4 * LANES);
        FloatVector f = FloatVector.fromArray(SPECIES, begun, at + 5 * LANES);
        FloatVector g = FloatVector.fromArray(SPECIES, begun, at + 6 * LANES);
        FloatVector h = FloatVector.fromArray(SPECIES, begun, at + 7 * LANES);
        FloatVector i = FloatVector.fromArray(SPECIES, begun, at + 8 * LANES);
        for (long left = active; left != 0; left &= left - 1) {
            int input = first + Long.numberOfTrailingZeros(left);
            float[] row = weights[input];
            FloatVector factor = FloatVector.broadcast(SPECIES, x[input]);
            i = i.add(factor.mul(FloatVector.fromArray(SPECIES, row, 8 * LANES)));
            h = h.add(factor.mul(FloatVector.fromArray(SPECIES, row, 7 * LANES)));
            g = g.add(factor.mul(FloatVector.fromArray(SPECIES, row, 6 * LANES)));
            f = f.add(factor.mul(FloatVector.fromArray(SPECIES, row, 5 * LANES)));
            e = e.add(factor.mul(FloatVector.fromArray(SPECIES, row, 4 * LANES)));
            d = d.add(factor.mul(FloatVector.fromArray(SPECIES, row, 3 * LANES)));
            c = c.add(factor.mul(FloatVector.fromArray(SPECIES, row, 2 * LANES)));
            b = b.add(factor.mul(FloatVector.fromArray(SPECIES, row, LANES)));
            a = a.add(factor.mul(FloatVector.fromArray(SPECIES, row, 0)));
        }
        a.intoArray(sums, at);
        b.intoArray(sums, at + LANES);
        c.intoArray(sums, at + 2 * LANES);
        d.intoArray(sums, at + 3 * LANES);
        e.intoArray(sums, at + 4 * LANES);
        f.intoArray(sums, at + 5 * LANES);
        g.intoArray(sums, at + 6 * LANES);
        h.intoArray(sums, at + 7 * LANES);
        i.intoArray(sums, at + 8 * LANES);
    }

    private static void threeVectors(float[][] weights, float[] x, int first, long active, float[] begun, float[] sums, int at) {
        FloatVector a = FloatVector.fromArray(SPECIES, begun, at);
        FloatVector b = FloatVector.fromArray(SPECIES, begun, at + LANES);
        FloatVector c = FloatVector.fromArray(SPECIES, begun, at + 2 * LANES);
        for (long left = active; left != 0; left &= left - 1) {
            int input = first + Long.numberOfTrailingZeros(left);
            float[] row = weights[input];
            FloatVector factor = FloatVector.broadcast(SPECIES, x[input]);
            c = c.add(factor.mul(FloatVector.fromArray(SPECIES, row, 2 * LANES)));
            b = b.add(factor.mul(FloatVector.fromArray(SPECIES, row, LANES)));
            a = a.add(factor.mul(FloatVector.fromArray(SPECIES, row, 0)));
        }
        a.intoArray(sums, at);
        b.intoArray(sums, at + LANES);
        c.intoArray(sums, at + 2 * LANES);
    }

    @Override
    public void add(float[] x, float[] y, int at, float[] sums) {
        for (int i = 0; i < BLOCK; i += LANES) {
            FloatVector.fromArray(SPECIES, x, i).add(FloatVector.fromArray(SPECIES, y, at + i)).intoArray(sums, i);
        }
    }

    @Override
    public void fold(float[] sums, float[] pending, int at, boolean centred, float[] x) {
        for (int i = 0; i < x.length; i += BLOCK) {
            for (int lane = 0; lane < BLOCK; lane += LANES) {
                fold(sums, pending, at, centred, x, i + lane);
            }
        }
    }

    private static void fold(float[] sums, float[] pending, int at, boolean centred, float[] x, int i) {
        int width = x.length;
        FloatVector input = FloatVector.fromArray(SPECIES, x, i);
        FloatVector present = FloatVector.fromArray(SPECIES, pending, at + i).add(FloatVector.fromArray(SPECIES, sums, i));
        FloatVector next = FloatVector.fromArray(SPECIES, pending, at + width + i).add(FloatVector.fromArray(SPECIES, sums, width + i));
        FloatVector.fromArray(SPECIES, sums, 2 * width + i).intoArray(pending, at + width + i);
        if (centred) {
            present.intoArray(x, i);
            next.add(input).intoArray(pending, at + i);
        } else {
            present.add(input).intoArray(x, i);
            next.intoArray(pending, at + i);
        }
    }
}
