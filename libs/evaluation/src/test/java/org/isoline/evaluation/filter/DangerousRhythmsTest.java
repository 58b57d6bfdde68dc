package org.isoline.evaluation.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.block.Vectors;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No profile turns fibrillation, a ventricular run or a pause into the patient's usual beats, in recorded noise at 0 dB. */
class DangerousRhythmsTest {
    private static final double BEFORE_SECONDS = 40;
    private static final double AFTER_SECONDS = 8;
    private static final double QRS_HALF_SECONDS = 0.1;
    // One crest of fibrillation can be as narrow as a QRS complex. What tells them apart is the waves beside it.
    private static final double FIBRILLATION_HALF_SECONDS = 0.2;

    /** The times are those of the databases' annotations, a little inside the episode. */
    @ParameterizedTest
    @CsvSource({
        "cudb/cu01,fibrillation,215,235",
        "cudb/cu07,fibrillation,183,203",
        "mitdb/205,run,1460.5,1465",
        "mitdb/223,run,578.3,598",
        "mitdb/232,pause,1051.8,1057"
    })
    void anEpisodeStaysWhatItIs(String name, String kind, double fromSeconds, double toSeconds) {
        Path record = ReferenceData.path(name);
        Path nstdb = ReferenceData.path("nstdb");
        WholeSignal whole = WholeSignal.read(record, "0");
        double rateHz = whole.rateHz();
        int start = (int) ((fromSeconds - BEFORE_SECONDS) * rateHz);
        float[] recorded =
                Arrays.copyOfRange(whole.microvolts()[0], start, (int) ((toSeconds + AFTER_SECONDS) * rateHz));
        float[] clean = through("profile=none;baseline=lynn", recorded, rateHz);
        int from = (int) (BEFORE_SECONDS * rateHz);
        int to = (int) (toSeconds * rateHz) - start;
        double halfSeconds = kind.equals("fibrillation") ? FIBRILLATION_HALF_SECONDS : QRS_HALF_SECONDS;
        double[] usual = usualQrs(record, clean, start, from, (int) (halfSeconds * rateHz));

        // The waves of cu07 match its wide beats by 0.68 as they were recorded.
        double mostLikeness = kind.equals("fibrillation") ? 0.8 : 0.7;

        SoftAssertions softly = new SoftAssertions();
        for (String noise : List.of("ma", "em")) {
            float[] noisy = Snr.mix(clean, new RealNoise(nstdb, noise, 1).excerpt(start % 97, clean.length, rateHz), 0);
            for (String profile : List.of("monitor", "diagnostic", "exercise")) {
                float[] output = through(profile, noisy, rateHz);
                String what = profile + " in " + noise;
                softly.assertThat(likeness(output, usual, from / 2, from))
                        .as("the usual beats are recognised, " + what)
                        .isGreaterThan(0.9);
                softly.assertThat(likeness(output, usual, from, to))
                        .as("likeness to the usual beat, " + what)
                        .isLessThan(mostLikeness);
                if (!kind.equals("pause")) {
                    softly.assertThat(shareKept(clean, output, from, to))
                            .as("share of the waves that is kept, " + what)
                            .isGreaterThan(0.75);
                }
            }
        }
        softly.assertAll();
    }

    private static float[] through(String pipeline, float[] signal, double rateHz) {
        PipelineSpec spec = NoiseProtocol.spec(pipeline);
        return WholeSignal.oneLead(rateHz, signal).through(spec).microvolts()[0];
    }

    /** The mean of the complexes before the episode that the cardiologists did not call ventricular. */
    private static double[] usualQrs(Path record, float[] clean, int start, int end, int half) {
        int[] beats = AnnotationFile.read(Path.of(record + ".atr")).stream()
                .filter(Annotation::isBeat)
                .filter(beat -> "NLRA".indexOf(beat.symbol()) >= 0)
                .mapToInt(beat -> (int) beat.sample() - start)
                .filter(r -> r >= half && r < end - half)
                .toArray();
        assertThat(beats).hasSizeGreaterThan(10);
        return centred(IntStream.rangeClosed(-half, half)
                .mapToDouble(i -> Arrays.stream(beats)
                        .mapToDouble(r -> clean[r + i])
                        .average()
                        .orElseThrow())
                .toArray());
    }

    /** The most of the usual complex's energy that any place in a stretch matches: 1 for a copy of it. */
    private static double likeness(float[] x, double[] usual, int from, int to) {
        return IntStream.range(from, to - usual.length)
                .mapToDouble(at -> {
                    double[] here = centred(x, at, at + usual.length);
                    return (2 * dot(here, usual) - dot(here, here)) / dot(usual, usual);
                })
                .max()
                .orElseThrow();
    }

    private static double shareKept(float[] clean, float[] output, int from, int to) {
        double[] waves = centred(clean, from, to);
        return dot(waves, centred(output, from, to)) / dot(waves, waves);
    }

    private static double[] centred(float[] x, int from, int to) {
        return centred(IntStream.range(from, to).mapToDouble(i -> x[i]).toArray());
    }

    private static double[] centred(double[] x) {
        double mean = Vectors.sum(x, x.length) / x.length;
        Arrays.setAll(x, i -> x[i] - mean);
        return x;
    }

    private static double dot(double[] x, double[] y) {
        return Vectors.dot(x, y, x.length);
    }
}
