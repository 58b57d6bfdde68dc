package org.isoline.dsp.block;

import java.util.Arrays;
import org.isoline.dsp.state.State;

/**
 * The mean of {@code count} samples that lie {@code spacing} apart: Lynn's G(z) = (1 - s^K z^-pK) / (K (1 - s z^-p)).
 * With the sign s = -1 the samples are added and subtracted in turn. Its delay is spacing (count - 1) / 2.
 */
public record Comb(int count, int spacing, int sign) {
    /** A plain moving average. */
    public static Comb mean(int count) {
        return new Comb(count, 1, 1);
    }

    /** Running sums: the same work for any length. */
    public Block recursive() {
        return spacing == 1 && sign == 1 ? new MovingAverage(count) : new RunningSums(this);
    }

    /** Short sections without feedback, about log2(count) of them. */
    public Block cascade() {
        return new Cascade(this);
    }

    private int signAfter(int steps) {
        return steps % 2 == 0 ? 1 : sign;
    }

    private static final class RunningSums implements Block {
        private final Comb comb;
        private final double[] ring;
        private final double[] sums;
        // As in MovingAverage, each lap is added up afresh and replaces the running sums, so that they cannot drift.
        private final double[] lap;
        private int at;

        RunningSums(Comb comb) {
            this.comb = comb;
            ring = new double[comb.count * comb.spacing];
            sums = new double[comb.spacing];
            lap = new double[comb.spacing];
        }

        @Override
        public void process(double[] x, int n) {
            for (int done = 0; done < n; ) {
                int run = Math.min(n - done, ring.length - at);
                int phase = at % sums.length;
                for (int i = 0; i < Math.min(run, sums.length); i++) {
                    advance(x, done + i, done + run, at - done, phase);
                    phase = phase + 1 == sums.length ? 0 : phase + 1;
                }
                done += run;
                at += run;
                if (at == ring.length) {
                    at = 0;
                    System.arraycopy(lap, 0, sums, 0, sums.length);
                    Arrays.fill(lap, 0);
                }
            }
        }

        /** One phase at a time, so that its sums stay in registers. */
        private void advance(double[] x, int from, int to, int shift, int phase) {
            double scale = 1.0 / comb.count;
            double sign = comb.sign;
            double leavingSign = comb.signAfter(comb.count);
            double running = sums[phase];
            double fresh = lap[phase];
            for (int i = from; i < to; i += sums.length) {
                double value = x[i];
                running = sign * running + (value - leavingSign * ring[i + shift]);
                fresh = sign * fresh + value;
                ring[i + shift] = value;
                x[i] = running * scale;
            }
            sums[phase] = running;
            lap[phase] = fresh;
        }

        @Override
        public void persist(State state) {
            state.values(ring);
            state.values(sums);
            state.values(lap);
            at = state.number(at);
        }
    }

    /**
     * Builds the sum along the binary digits of the count, so that a large prime costs no more than a power of two: a
     * section 1 + z^-m doubles a sum of m samples, and one more tap makes it odd.
     */
    private static final class Cascade implements Block {
        private final Comb comb;
        private final DelayLine[] doubling;
        private final DelayLine[] oneMore;

        Cascade(Comb comb) {
            this.comb = comb;
            int sections = 31 - Integer.numberOfLeadingZeros(comb.count);
            doubling = new DelayLine[sections];
            oneMore = new DelayLine[sections];
            Arrays.setAll(doubling, digit -> new DelayLine(comb.spacing * (comb.count >> (digit + 1))));
            Arrays.setAll(oneMore, digit -> new DelayLine(comb.spacing * (comb.count >> digit & 1)));
        }

        @Override
        public void process(double[] x, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] input = scratch.copyOf(x, n);
                double[] earlier = scratch.array();
                for (int digit = doubling.length - 1; digit >= 0; digit--) {
                    System.arraycopy(x, 0, earlier, 0, n);
                    doubling[digit].process(earlier, n);
                    Vectors.addScaled(x, earlier, comb.signAfter(comb.count >> (digit + 1)), n);
                    if ((comb.count >> digit & 1) == 1) {
                        oneMore[digit].process(x, n);
                        Vectors.scale(x, comb.sign, n);
                        Vectors.addScaled(x, input, 1, n);
                    }
                }
                Vectors.scale(x, 1.0 / comb.count, n);
            }
        }

        @Override
        public void persist(State state) {
            state.parts(doubling);
            state.parts(oneMore);
        }
    }
}
