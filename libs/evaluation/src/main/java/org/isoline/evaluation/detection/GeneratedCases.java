package org.isoline.evaluation.detection;

import static org.isoline.evaluation.detection.StandardProtocol.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.isoline.evaluation.detection.StandardProtocol.Case;
import org.isoline.evaluation.detection.StandardProtocol.Row;

/** The cases of {@link StandardProtocol} that a test generator plays. */
public final class GeneratedCases {
    private static final double SECONDS = 20;
    private static final double FIRST_BEAT_SECONDS = 0.5;
    /** The pacemaker runs a little off 80 a minute, so that its pulses meet every phase of the sampling. */
    private static final double PACING_BPM = 80.05;

    private static final double CAPTURE_SECONDS = 0.04;
    private static final double QRS_SECONDS = 0.1;
    private static final double QRS_UV = 1000;
    private static final double STEP_AT_SECONDS = 15;
    private static final double RESPONSE_SECONDS = 10;

    private GeneratedCases() {}

    private record Pacemaker(double mv, double widthMs, double tailMs, double pairMs) {
        void fire(GeneratorSignal signal, double at) {
            signal.pulse(at, widthMs / 1000, 1000 * mv, tailMs / 1000);
            if (pairMs > 0) {
                signal.pulse(at - pairMs / 1000, widthMs / 1000, 1000 * mv, tailMs / 1000);
            }
        }

        String name() {
            return text("%.0f mV, %.1f ms, tail %.0f ms, pair %.0f ms", mv, widthMs, tailMs, pairMs);
        }
    }

    public static List<Row> rows() {
        return List.of(
                new Row("triangles alone", "every beat", triangles()),
                new Row("pacing pulses alone", "no beat", paced(0, false)),
                new Row("pacing pulses alone, alerts", "asystole", paced(0, true)),
                new Row("pacing without capture", "the complexes alone", paced(30, false)),
                new Row("pacing with capture", "the complexes alone", paced(PACING_BPM, false)),
                new Row("tall T wave", "one beat each", tallT()),
                new Row("steps of the rate", "shown within 10 s", steps()));
    }

    private static List<Case> triangles() {
        List<Case> cases = new ArrayList<>();
        for (double mv : new double[] {0.5, -2, 5}) {
            for (double ms : new double[] {40, 70, 100, 120}) {
                for (double bpm : new double[] {15, 30, 80, 160, 240, 300, 350}) {
                    double[] beats = beats(bpm, FIRST_BEAT_SECONDS, SECONDS);
                    if (bpm <= 300 || ms == 40) {
                        cases.addAll(sampled(
                                text("%.1f mV, %.0f ms, %.0f bpm", mv, ms, bpm),
                                () -> complexes(SECONDS, beats, ms / 1000, 1000 * mv),
                                outcome -> outcome.faultOfBeats(beats)));
                    }
                }
            }
        }
        return cases;
    }

    private static List<Pacemaker> pacemakers() {
        List<Pacemaker> all = new ArrayList<>();
        for (double tailMs : new double[] {0, 4, 10, 25}) {
            for (double mv : new double[] {2, 20, tailMs == 0 ? 700 : 150}) {
                for (double widthMs : new double[] {0.1, 0.5, 2}) {
                    for (double pairMs : new double[] {0, 150, 250}) {
                        all.add(new Pacemaker(all.size() % 2 == 0 ? mv : -mv, widthMs, tailMs, pairMs));
                    }
                }
            }
        }
        return all;
    }

    private static List<Case> paced(double heartBpm, boolean judgeAlert) {
        double[] pulses = beats(PACING_BPM, FIRST_BEAT_SECONDS, SECONDS);
        double firstApex = FIRST_BEAT_SECONDS + (heartBpm == PACING_BPM ? CAPTURE_SECONDS + QRS_SECONDS / 2 : 0.33);
        double[] beats = heartBpm == 0 ? new double[0] : beats(heartBpm, firstApex, SECONDS + QRS_SECONDS);
        List<Case> cases = new ArrayList<>();
        for (Pacemaker pacemaker : pacemakers()) {
            Supplier<GeneratorSignal> drawn = () -> {
                GeneratorSignal signal = complexes(SECONDS, beats, QRS_SECONDS, QRS_UV);
                Arrays.stream(pulses).forEach(at -> pacemaker.fire(signal, at));
                return signal;
            };
            cases.addAll(sampled(
                    pacemaker.name(),
                    drawn,
                    outcome -> !judgeAlert ? outcome.faultOfBeats(beats) : outcome.asystole ? "" : "no asystole"));
        }
        return cases;
    }

    private static List<Case> tallT() {
        double[] beats = beats(80, FIRST_BEAT_SECONDS, SECONDS);
        Supplier<GeneratorSignal> drawn = () -> {
            GeneratorSignal signal = complexes(SECONDS, beats, QRS_SECONDS, QRS_UV);
            Arrays.stream(beats).forEach(apex -> signal.halfSine(apex - QRS_SECONDS / 2 + 0.35 - 0.18, 0.18, 1200));
            return signal;
        };
        return sampled("1.2 mV, 180 ms, QT 350 ms", drawn, outcome -> outcome.faultOfBeats(beats));
    }

    private static List<Case> steps() {
        List<Case> cases = new ArrayList<>();
        double[] before = beats(80, FIRST_BEAT_SECONDS, STEP_AT_SECONDS);
        double step = before[before.length - 1];
        for (double bpm : new double[] {120, 40}) {
            double end = step + 2 * RESPONSE_SECONDS;
            double[] beats = DoubleStream.concat(Arrays.stream(before), Arrays.stream(beats(bpm, step + 60 / bpm, end)))
                    .toArray();
            // A second of signal is shown after the filters' delay, and once its last beat is measured.
            cases.addAll(sampled(
                    text("80 to %.0f bpm", bpm),
                    () -> complexes(end, beats, QRS_SECONDS, QRS_UV),
                    outcome -> outcome.faultOfRate(bpm, step + RESPONSE_SECONDS - outcome.delaySeconds)));
        }
        return cases;
    }

    /** One case for each of 250 and 500 Hz, with and without 8 uV of noise. */
    private static List<Case> sampled(String name, Supplier<GeneratorSignal> drawn, Function<Outcome, String> fault) {
        return Stream.of(250.0, 500.0)
                .flatMap(rateHz -> Stream.of(0.0, 8.0)
                        .map(noiseUv -> new Case(
                                text("%s, %.0f Hz, noise %.0f uV", name, rateHz, noiseUv),
                                spec -> fault.apply(new Outcome(drawn.get().sampled(rateHz, noiseUv), spec)))))
                .toList();
    }

    private static GeneratorSignal complexes(double seconds, double[] apexes, double width, double uv) {
        GeneratorSignal signal = new GeneratorSignal(seconds);
        Arrays.stream(apexes).forEach(apex -> signal.triangle(apex, width, uv));
        return signal;
    }

    /** The last one leaves room for its own waves. */
    private static double[] beats(double bpm, double first, double end) {
        return DoubleStream.iterate(first, at -> at < end - 0.35, at -> at + 60 / bpm)
                .toArray();
    }
}
