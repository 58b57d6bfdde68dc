package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;

/**
 * Says whether the mains is at 50 or at 60 Hz. Unless it was told, it compares the two in frames of 0.2 s. Each frame
 * has one vote, so the few that hold a QRS complex or an artefact cannot outweigh a faint hum.
 */
final class MainsFinder implements Stateful {
    private static final double FRAME_SECONDS = 0.2;
    private static final double FORGETTING_FACTOR = 0.9;
    // Without hum the votes are random. Once the first frames have settled it, a change needs this margin of votes.
    private static final int SETTLING_FRAMES = 8;
    private static final double SWITCH_MARGIN = 0.35;

    private final boolean told;
    /** The windowed cosine and sine at 50 Hz, and those at 60 Hz. */
    private final double[][] probes;

    private final double[][] sums;
    private int mainsHz;
    private int filled;
    private int frames;
    private double leadOf60;

    MainsFinder(Layout layout) {
        told = layout.mains() != Mains.AUTO;
        mainsHz = layout.mains() == Mains.HZ_60 ? 60 : 50;
        int length = told ? 0 : layout.samples(FRAME_SECONDS);
        SinusoidCorrelator at50 = SinusoidCorrelator.of(Harmonics.omega(50, layout), length);
        SinusoidCorrelator at60 = SinusoidCorrelator.of(Harmonics.omega(60, layout), length);
        probes = new double[][] {at50.cosine, at50.sine, at60.cosine, at60.sine};
        sums = new double[told ? 0 : layout.leadCount()][probes.length];
    }

    int mainsHz() {
        return mainsHz;
    }

    /** Takes samples from {@code from} on, until {@code to} or until its decision changes, and returns where it stopped. */
    int listen(double[][] leads, int from, int to) {
        if (told) {
            return to;
        }
        int before = mainsHz;
        int at = from;
        while (at < to && mainsHz == before) {
            int run = Math.min(to - at, probes[0].length - filled);
            for (int lead = 0; lead < leads.length; lead++) {
                correlate(leads[lead], at, run, sums[lead]);
            }
            at += run;
            filled += run;
            if (filled == probes[0].length) {
                vote();
            }
        }
        return at;
    }

    private void correlate(double[] x, int from, int n, double[] sum) {
        double[] toCos50 = probes[0];
        double[] toSin50 = probes[1];
        double[] toCos60 = probes[2];
        double[] toSin60 = probes[3];
        double cos50 = sum[0];
        double sin50 = sum[1];
        double cos60 = sum[2];
        double sin60 = sum[3];
        int shift = from - filled;
        for (int i = filled; i < filled + n; i++) {
            double value = x[i + shift];
            cos50 += value * toCos50[i];
            sin50 += value * toSin50[i];
            cos60 += value * toCos60[i];
            sin60 += value * toSin60[i];
        }
        sum[0] = cos50;
        sum[1] = sin50;
        sum[2] = cos60;
        sum[3] = sin60;
    }

    private void vote() {
        double at50 = 0;
        double at60 = 0;
        for (double[] sum : sums) {
            at50 += sum[0] * sum[0] + sum[1] * sum[1];
            at60 += sum[2] * sum[2] + sum[3] * sum[3];
            Arrays.fill(sum, 0);
        }
        filled = 0;
        // A flat line abstains.
        if (at50 + at60 > 1e-6) {
            leadOf60 = FORGETTING_FACTOR * leadOf60 + (1 - FORGETTING_FACTOR) * (at60 - at50) / (at60 + at50);
            frames = Math.min(SETTLING_FRAMES, frames + 1);
            if (frames < SETTLING_FRAMES || Math.abs(leadOf60) > SWITCH_MARGIN) {
                mainsHz = leadOf60 > 0 ? 60 : 50;
            }
        }
    }

    @Override
    public void persist(State state) {
        state.values(sums);
        mainsHz = state.number(mainsHz);
        filled = state.number(filled);
        frames = state.number(frames);
        leadOf60 = state.number(leadOf60);
    }
}
