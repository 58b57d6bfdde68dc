package org.isoline.dsp.qrs;

import java.util.List;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.leads.LeadChoice;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * Puts the R on the dominant deflection of its complex. It keeps to one lead, and to one side where R and S are about
 * as large, for each change would show as a false step in the RR intervals.
 */
final class RPeakLocator implements Stateful {
    /** An R lies no more than this many frames from its candidate. */
    static final int REACH = 12;

    private static final int SEARCH = 10;
    private static final int ISOLINE_REACH = 15;
    // A balance runs from -1, for a complex that only points down, to 1. At a third, one side is twice the other.
    private static final double ONE_SIDED_BALANCE = 0.3;
    private static final double TURNING_BALANCE = 0.15;
    private static final double BALANCE_GAIN = 0.1;
    private static final int TURNING_BEATS = 3;

    private int lead;
    private int side;
    private double usualBalance;
    private int againstInARow;

    void chooseLead(List<CandidateFeatures> leads) {
        int chosen = LeadChoice.steady(leads, lead, CandidateFeatures::quality);
        side = chosen == lead ? side : 0;
        lead = chosen;
    }

    /** The sample of the R, which is below {@code endSample}. Only a {@code likely} beat sets the side to keep to. */
    long locate(Envelopes frames, long frame, long endSample, boolean likely) {
        double[] x = frames.smooth(lead).copy(frame - ISOLINE_REACH, frame + ISOLINE_REACH + 1);
        // The PQ segment counts for more than the ST segment, which may be shifted or already part of the T wave.
        double[] around = {x[0], x[2], x[4], x[6], x[8], x[x.length - 7], x[x.length - 4]};
        double isoline = Vectors.median(around, 0, around.length);
        SampleBuffer samples = frames.samples(lead);
        long centre = Math.min(endSample - 1, frames.sampleAt((double) frame));
        // Down, and up.
        long[] apexes = {centre, centre};
        double[] heights = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
        for (int sign = -1; sign <= 1; sign += 2) {
            int turn = turningPoint(x, sign);
            long from = Math.max(0, frames.sampleAt(frame + turn - ISOLINE_REACH - 1.5));
            long to = Math.min(endSample - 1, frames.sampleAt(frame + turn - ISOLINE_REACH + 1.5));
            // The farther from the candidate, the likelier a P or T wave.
            double distance = (double) (turn - ISOLINE_REACH) / SEARCH;
            double weight = 1 - 0.15 * distance * distance;
            int which = (sign + 1) / 2;
            for (long i = from; turn >= 0 && i <= to; i++) {
                double height = sign * (samples.get(i) - isoline) * weight;
                if (height > heights[which]) {
                    heights[which] = height;
                    apexes[which] = i;
                }
            }
        }
        double balance = heights[0] > 0 && heights[1] > 0
                ? (heights[1] - heights[0]) / (heights[1] + heights[0])
                : heights[1] > heights[0] ? 1 : -1;
        boolean against = side == 0 || side * balance < -ONE_SIDED_BALANCE;
        long found = apexes[(against ? balance : side) > 0 ? 1 : 0];
        if (likely) {
            follow(balance, against);
        }
        return found;
    }

    /** Tremor and breathing move one beat's balance, so the side turns only with that of many, or of a few clear ones. */
    private void follow(double balance, boolean against) {
        againstInARow = against ? againstInARow + 1 : 0;
        usualBalance += against ? 0 : BALANCE_GAIN * (balance - usualBalance);
        if (side == 0 || againstInARow >= TURNING_BEATS) {
            side = balance > 0 ? 1 : -1;
            usualBalance = balance;
            againstInARow = 0;
        } else if (side * usualBalance < -TURNING_BALANCE) {
            side = -side;
        }
    }

    private static int turningPoint(double[] x, int sign) {
        int found = -1;
        for (int i = ISOLINE_REACH - SEARCH; i <= ISOLINE_REACH + SEARCH; i++) {
            double value = sign * x[i];
            if (value > sign * x[i - 1] && value >= sign * x[i + 1] && (found < 0 || value > sign * x[found])) {
                found = i;
            }
        }
        return found;
    }

    @Override
    public void persist(State state) {
        lead = state.number(lead);
        side = state.number(side);
        usualBalance = state.number(usualBalance);
        againstInARow = state.number(againstInARow);
    }
}
