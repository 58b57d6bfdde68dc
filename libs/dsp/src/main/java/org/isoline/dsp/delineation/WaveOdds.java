package org.isoline.dsp.delineation;

import java.util.Arrays;
import org.isoline.dsp.block.FrameResampler;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.network.FrameWave;
import org.isoline.dsp.network.JoinedLeads;
import org.isoline.dsp.network.RhythmPattern;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.value.Layout;

/**
 * The network's log odds of the waves around one beat, a frame every 10 ms.
 *
 * @param count how many frames are known
 * @param origin the index of the beat's window at which the first frame lies
 * @param step the samples from one frame to the next
 */
@SuppressWarnings("ArrayRecordComponent")
public record WaveOdds(double[] p, double[] qrs, double[] stT, int count, double origin, double step) {
    private static final double FRAME_SECONDS = 0.01;
    /** The network expects a rhythm, so a lone beat is repeated for this many frames before it is read. */
    private static final int LEAD_IN_FRAMES = 200;

    /** Of a lone beat, such as a template, which is repeated every {@code period} samples from {@code first} on. */
    @SuppressWarnings("EnumOrdinal") // The constants are in the order of the network's outputs.
    public static WaveOdds ofRepeated(double[][] leads, int first, int period, Layout layout) {
        double step = FRAME_SECONDS * layout.rateHz();
        int count = (int) (leads[0].length / step);
        int steps = (LEAD_IN_FRAMES + count + JoinedLeads.DELAY) / JoinedLeads.STEP + 1;
        double[][] frames = Arrays.stream(leads)
                .map(lead -> repeatedFrames(lead, first, period, steps * JoinedLeads.STEP, layout))
                .toArray(double[][]::new);
        SampleBuffer[] waves = SampleBuffer.of(FrameWave.values().length, -JoinedLeads.DELAY - LEAD_IN_FRAMES);
        new JoinedLeads(leads.length).run(frames, steps, waves, SampleBuffer.of(RhythmPattern.values().length, 0));
        return new WaveOdds(
                waves[FrameWave.P.ordinal()].copy(0, count),
                waves[FrameWave.QRS.ordinal()].copy(0, count),
                waves[FrameWave.ST_T.ordinal()].copy(0, count),
                count,
                LEAD_IN_FRAMES * step - Math.round(LEAD_IN_FRAMES * step),
                step);
    }

    private static double[] repeatedFrames(double[] lead, int first, int period, int count, Layout layout) {
        FrameResampler resampler = new FrameResampler(layout.rateHz(), FRAME_SECONDS);
        long leadIn = Math.round(LEAD_IN_FRAMES * (FRAME_SECONDS * layout.rateHz()));
        SampleBuffer samples = new SampleBuffer(0);
        SampleBuffer frames = new SampleBuffer(0);
        while (frames.end() < count) {
            for (long i = samples.end(); i <= resampler.lastSampleOf(frames.end() + 1); i++) {
                samples.append(lead[Math.min(lead.length - 1, first + Math.floorMod(i - leadIn - first, period))]);
            }
            resampler.advance(samples, frames);
            samples.discardBefore(resampler.firstSampleOf(frames.end()));
        }
        return frames.copy(0, count);
    }

    double frameAt(double index) {
        return (index - origin) / step;
    }

    double indexAt(double frame) {
        return origin + frame * step;
    }

    /** The probabilities of the frames from {@code from} up to, and without, {@code to}. A missing frame repeats the last. */
    static double[] probabilities(double[] odds, int from, int to) {
        double[] probabilities = new double[Math.max(0, to - from)];
        for (int i = 0; i < probabilities.length; i++) {
            probabilities[i] = i > 0 && odds[from + i] == JoinedLeads.ABSENT
                    ? probabilities[i - 1]
                    : Softmax.probability(odds[from + i]);
        }
        return probabilities;
    }
}
