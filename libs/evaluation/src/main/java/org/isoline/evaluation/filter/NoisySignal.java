package org.isoline.evaluation.filter;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.isoline.evaluation.Snr;

/** A clean signal and the same with noise. {@code margin} samples at each end are not scored. */
@SuppressWarnings("ArrayRecordComponent")
record NoisySignal(double rateHz, float[] clean, float[] noisy, int margin) {
    // A method that gives a signal back exactly would otherwise make a mean infinite.
    private static final double HIGHEST_DB = 100;

    static NoisySignal of(float[] clean, double[] noise, double snrDb, double marginSeconds) {
        return new NoisySignal(Ludb.RATE_HZ, clean, Snr.mix(clean, noise, snrDb), Ludb.samples(marginSeconds));
    }

    /** The varying train of 60 s of each beat, with the noise of that number at 0 dB. */
    static List<NoisySignal> onVaryingTrains(List<ModelBeat> beats, IntFunction<double[]> noise) {
        return IntStream.range(0, beats.size())
                .mapToObj(i -> of(beats.get(i).train(ModelBeat.varying(60, i), 60), noise.apply(i), 0, 5))
                .toList();
    }

    static double meanGain(List<NoisySignal> trials, Candidate candidate) {
        return mean(trials, trial -> trial.gain(candidate));
    }

    /** The output SNR when no noise is added. */
    static double meanFidelity(List<NoisySignal> trials, Candidate candidate) {
        return mean(trials, trial -> trial.snr(trial.clean, candidate.filter(trial.clean, trial.rateHz)));
    }

    static <T> double mean(List<T> cases, ToDoubleFunction<T> figure) {
        return cases.stream().mapToDouble(figure).average().orElse(Double.NaN);
    }

    double gain(Candidate candidate) {
        return snr(clean, candidate.filter(noisy, rateHz)) - snr(clean, noisy);
    }

    /** How much less the noise changes the output than the input. It needs no signal that is truly clean. */
    double suppression(Candidate candidate) {
        float[] change = candidate.filter(noisy, rateHz);
        float[] without = candidate.filter(clean, rateHz);
        for (int i = 0; i < change.length; i++) {
            change[i] += clean[i] - without[i];
        }
        return snr(clean, change) - snr(clean, noisy);
    }

    double snr(float[] truth, float[] output) {
        return Math.min(HIGHEST_DB, Snr.decibels(truth, output, margin, truth.length - margin));
    }
}
