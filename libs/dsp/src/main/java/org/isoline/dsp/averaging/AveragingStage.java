package org.isoline.dsp.averaging;

import java.util.Arrays;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.Kernels;
import org.isoline.dsp.block.Tape;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.filter.AlignedFilter;
import org.isoline.dsp.filter.PerLead;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;

/** Replaces each RR interval by the average of the stretched intervals, and adds the low band of the rest back. */
final class AveragingStage implements Stage {
    private final double decay;
    private final int longest;
    private final Tape[] signal;
    private final Tape[] model;
    private final Tape[] residue;
    private final AlignedFilter lowPass;
    private final double[][] sums;
    private final double[] weights;
    private long lastR = -1;

    AveragingStage(int m, double cutoffHz, Layout layout, long firstSample) {
        decay = (m - 1.0) / (m + 1.0);
        longest = layout.samples(2.5);
        signal = Tape.of(layout.leadCount(), firstSample);
        model = Tape.of(layout.leadCount(), firstSample);
        residue = Tape.of(layout.leadCount(), firstSample);
        double[] taps = Kernels.lowPass(cutoffHz, 2 / cutoffHz, layout.rateHz());
        lowPass = new AlignedFilter(
                PerLead.keepingOffset(layout, taps.length / 2, () -> new Fir(taps)), layout, firstSample);
        sums = new double[layout.leadCount()][layout.samples(0.8) + 1];
        weights = new double[layout.leadCount()];
    }

    @Override
    public void push(Chunk chunk, Output out) {
        for (int lead = 0; lead < signal.length; lead++) {
            signal[lead].append(chunk.microvolts()[lead], 0, chunk.length());
            model[lead].append(chunk.microvolts()[lead], 0, chunk.length());
        }
        for (Beat beat : chunk.beats()) {
            for (int lead = 0; lastR >= 0 && beat.rSample() - lastR <= longest && lead < signal.length; lead++) {
                average(lead, signal[lead].copy(lastR, beat.rSample() + 1));
            }
            lastR = beat.rSample();
        }
        lastR = chunk.endSample() - lastR > longest ? -1 : lastR;
        settle(lastR < 0 ? chunk.endSample() : lastR);
        emit(out);
    }

    @Override
    public void finish(Output out) {
        settle(signal[0].end());
        lowPass.finish();
        emit(out);
    }

    private void average(int lead, double[] interval) {
        int n = interval.length - 1;
        int length = sums[lead].length - 1;
        if (Arrays.stream(interval).anyMatch(Double::isNaN) || 3 * length <= n || 3 * n <= length) {
            return;
        }
        weights[lead] = weights[lead] * decay + 1;
        for (int j = 0; j <= length; j++) {
            sums[lead][j] = sums[lead][j] * decay + warped(interval, j, length);
        }
        for (int j = 0; j < n; j++) {
            model[lead].set(lastR + j, warped(sums[lead], j, n) / weights[lead]);
        }
    }

    private static double warped(double[] source, int j, int length) {
        double u = (double) j / length;
        double at = j + (source.length - 1 - length) * u * u * (3 - 2 * u);
        int left = Math.max(0, Math.min(source.length - 2, (int) at));
        return source[left] + (at - left) * (source[left + 1] - source[left]);
    }

    private void settle(long until) {
        long from = residue[0].end();
        for (int lead = 0; lead < signal.length; lead++) {
            double[] rest = signal[lead].copy(from, until);
            Vectors.addScaled(rest, model[lead].copy(from, until), -1, rest.length);
            residue[lead].append(rest, 0, rest.length);
        }
        Tape.discardBefore(signal, until);
        lowPass.drain(residue);
    }

    private void emit(Output out) {
        Tape[] slow = lowPass.output();
        long from = slow[0].start();
        long to = slow[0].end();
        for (int lead = 0; lead < slow.length; lead++) {
            for (long i = from; i < to; i++) {
                slow[lead].set(i, slow[lead].get(i) + model[lead].get(i));
            }
        }
        if (to > from) {
            out.samples(new Chunk(from, Tape.floats(slow, from, to)));
        }
        Tape.discardBefore(slow, to);
        Tape.discardBefore(model, to);
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(signal);
        state.parts(model);
        state.parts(residue);
        lowPass.persist(state);
        state.values(sums);
        state.values(weights);
        lastR = state.number(lastR);
    }
}
