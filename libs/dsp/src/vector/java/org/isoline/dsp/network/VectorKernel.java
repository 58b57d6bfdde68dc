package org.isoline.dsp.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The outputs lie in the lanes, so the order of each sum does not depend on how many lanes there are. It multiplies and
 * adds separately, because Java's fused multiply-add is thousands of times slower on a processor that lacks it.
 *
 * <p>The JVM keeps vectors in registers only within what it compiles as one piece. So the methods are written out, without
 * helpers, and each is too long to be inlined. A sum that a loop carries is only ever an argument, since the JVM does not
 * know its class. The last vector of an array comes first, whose check of bounds covers the rest.
 */
final class VectorKernel implements Kernel {
    private static final VectorSpecies<Float> SPECIES =
            FloatVector.SPECIES_PREFERRED.length() >= 8 ? FloatVector.SPECIES_256 : FloatVector.SPECIES_128;
    private static final int LANES = SPECIES.length();
    private static final int TILE = 3 * LANES;
    private static final FloatVector FIRST_BITS = bits(0);
    private static final FloatVector SECOND_BITS = bits(LANES);
    private static final FloatVector THIRD_BITS = bits(2 * LANES);
    private static final float[] ZEROS = new float[MOST_ACTIVE];

    /** Three vectors of outputs from {@code first} on. Each input has their weights for all taps in one array. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Tile(float[][] weights, float[] biases, int first) {}

    /** As floats, whose sums are exact up to 24 bits. The JVM does not always compile a cast to a vector of ints. */
    private static FloatVector bits(int first) {
        float[] bits = new float[LANES];
        for (int i = 0; i < LANES; i++) {
            bits[i] = 1 << (first + i);
        }
        return FloatVector.fromArray(SPECIES, bits, 0);
    }

    private static Tile[] tiles(float[][] weights, float[] biases) {
        Tile[] tiles = new Tile[biases.length / TILE];
        for (int i = 0; i < tiles.length; i++) {
            int taps = weights[0].length / biases.length;
            float[][] part = new float[weights.length][taps * TILE];
            for (int input = 0; input < part.length; input++) {
                for (int tap = 0; tap < taps; tap++) {
                    System.arraycopy(weights[input], tap * biases.length + i * TILE, part[input], tap * TILE, TILE);
                }
            }
            tiles[i] = new Tile(part, Arrays.copyOfRange(biases, i * TILE, (i + 1) * TILE), i * TILE);
        }
        return tiles;
    }

    @Override
    public long positives(float[] x, int width) {
        FloatVector zero = FloatVector.zero(SPECIES);
        long active = 0;
        for (int i = 0; i < width; i += TILE) {
            FloatVector c = FloatVector.fromArray(SPECIES, x, i + 2 * LANES);
            FloatVector b = FloatVector.fromArray(SPECIES, x, i + LANES);
            FloatVector a = FloatVector.fromArray(SPECIES, x, i);
            active |= (long) (int) FIRST_BITS.blend(zero, a.compare(VectorOperators.LT, zero)).add(SECOND_BITS.blend(zero, b.compare(VectorOperators.LT, zero))).add(THIRD_BITS.blend(zero, c.compare(VectorOperators.LT, zero))).reduceLanes(VectorOperators.ADD) << i;
        }
        return active;
    }

    @Override
    public Product product(float[][] weights) {
        Tile[] tiles = tiles(weights, new float[weights[0].length]);
        return (x, first, active, begun, sums) -> {
            for (Tile tile : tiles) {
                productTile(tile, x, first, active, begun, sums);
            }
        };
    }

    @Override
    public Residual residual(float[][] weights, float[] biases, boolean centred) {
        Tile[] tiles = tiles(weights, biases);
        return (x, active, pending, at, y) -> {
            long positives = 0;
            for (Tile tile : tiles) {
                positives |= residualTile(tile, x, active, pending, at, centred, y);
            }
            return positives;
        };
    }

    /** The three vectors of outputs from {@code first} on, for the present row and for the next two. */
    private static long residualTile(Tile tile, float[] x, long active, float[] pending, int at, boolean centred, float[] y) {
        int first = tile.first;
        int present = at + first;
        int next = present + x.length;
        float[][] weights = tile.weights;
        // Adding zeros costs less than a branch, at which the JVM might box the sums.
        float[] toPresent = centred ? ZEROS : x;
        float[] toNext = centred ? x : ZEROS;
        FloatVector c = FloatVector.fromArray(SPECIES, pending, present + 2 * LANES).add(FloatVector.fromArray(SPECIES, toPresent, first + 2 * LANES));
        FloatVector b = FloatVector.fromArray(SPECIES, pending, present + LANES).add(FloatVector.fromArray(SPECIES, toPresent, first + LANES));
        FloatVector a = FloatVector.fromArray(SPECIES, pending, present).add(FloatVector.fromArray(SPECIES, toPresent, first));
        FloatVector f = FloatVector.fromArray(SPECIES, pending, next + 2 * LANES).add(FloatVector.fromArray(SPECIES, toNext, first + 2 * LANES));
        FloatVector e = FloatVector.fromArray(SPECIES, pending, next + LANES).add(FloatVector.fromArray(SPECIES, toNext, first + LANES));
        FloatVector d = FloatVector.fromArray(SPECIES, pending, next).add(FloatVector.fromArray(SPECIES, toNext, first));
        FloatVector i = FloatVector.fromArray(SPECIES, tile.biases, 2 * LANES);
        FloatVector h = FloatVector.fromArray(SPECIES, tile.biases, LANES);
        FloatVector g = FloatVector.fromArray(SPECIES, tile.biases, 0);
        for (long left = active; left != 0; left &= left - 1) {
            int input = Long.numberOfTrailingZeros(left);
            float[] row = weights[input];
            FloatVector factor = FloatVector.broadcast(SPECIES, x[input]);
            i = factor.mul(FloatVector.fromArray(SPECIES, row, 8 * LANES)).add(i);
            h = factor.mul(FloatVector.fromArray(SPECIES, row, 7 * LANES)).add(h);
            g = factor.mul(FloatVector.fromArray(SPECIES, row, 6 * LANES)).add(g);
            f = factor.mul(FloatVector.fromArray(SPECIES, row, 5 * LANES)).add(f);
            e = factor.mul(FloatVector.fromArray(SPECIES, row, 4 * LANES)).add(e);
            d = factor.mul(FloatVector.fromArray(SPECIES, row, 3 * LANES)).add(d);
            c = factor.mul(FloatVector.fromArray(SPECIES, row, 2 * LANES)).add(c);
            b = factor.mul(FloatVector.fromArray(SPECIES, row, LANES)).add(b);
            a = factor.mul(FloatVector.fromArray(SPECIES, row, 0)).add(a);
        }
        FloatVector zero = FloatVector.zero(SPECIES);
        a = zero.add(a);
        b = zero.add(b);
        c = zero.add(c);
        c.intoArray(y, first + 2 * LANES);
        b.intoArray(y, first + LANES);
        a.intoArray(y, first);
        zero.add(f).intoArray(pending, present + 2 * LANES);
        zero.add(e).intoArray(pending, present + LANES);
        zero.add(d).intoArray(pending, present);
        zero.add(i).intoArray(pending, next + 2 * LANES);
        zero.add(h).intoArray(pending, next + LANES);
        zero.add(g).intoArray(pending, next);
        return (long) (int) FIRST_BITS.blend(zero, a.compare(VectorOperators.LT, zero)).add(SECOND_BITS.blend(zero, b.compare(VectorOperators.LT, zero))).add(THIRD_BITS.blend(zero, c.compare(VectorOperators.LT, zero))).reduceLanes(VectorOperators.ADD) << first;
    }

    private static void productTile(Tile tile, float[] x, int from, long active, float[] begun, float[] sums) {
        int first = tile.first;
        float[][] weights = tile.weights;
        FloatVector c = FloatVector.fromArray(SPECIES, begun, first + 2 * LANES);
        FloatVector b = FloatVector.fromArray(SPECIES, begun, first + LANES);
        FloatVector a = FloatVector.fromArray(SPECIES, begun, first);
        for (long left = active; left != 0; left &= left - 1) {
            int input = from + Long.numberOfTrailingZeros(left);
            float[] row = weights[input];
            FloatVector factor = FloatVector.broadcast(SPECIES, x[input - from]);
            c = factor.mul(FloatVector.fromArray(SPECIES, row, 2 * LANES)).add(c);
            b = factor.mul(FloatVector.fromArray(SPECIES, row, LANES)).add(b);
            a = factor.mul(FloatVector.fromArray(SPECIES, row, 0)).add(a);
        }
        FloatVector zero = FloatVector.zero(SPECIES);
        zero.add(c).intoArray(sums, first + 2 * LANES);
        zero.add(b).intoArray(sums, first + LANES);
        zero.add(a).intoArray(sums, first);
    }
}
