package org.isoline.evaluation.rhythm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Vitals;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.Input;
import org.isoline.formats.annotation.Annotation;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.simulator.TrueBeat;

/** The ST level on simulated shifts in real noise, and the alert on the ST episodes of the QT Database. */
public final class StProtocol {
    private static final double RATE_HZ = 360;
    private static final int SECONDS = 90;
    private static final int SETTLING_SECONDS = 30;
    private static final double SNR_DB = 12;
    private static final double[] SHIFTS_UV = {-800, -400, -200, -100, 0, 100, 200, 400, 800};

    /** What bedside monitors state: the larger of the two. */
    private static final double TOLERANCE_UV = 20;

    private static final double TOLERANCE_SHARE = 0.1;

    private StProtocol() {}

    public static List<ScoreTable> run(Databases databases, PipelineSpec spec) {
        return List.of(shifts(databases, spec), episodes(databases, spec));
    }

    public static ScoreTable shifts(Databases databases, PipelineSpec spec) {
        ScoreTable table = new ScoreTable(
                "ST shifts from -800 to 800 uV, with noise at 12 dB",
                1,
                List.of("noise", "readings", "within 20 uV or 10 %, in %", "mean error uV", "largest error uV"));
        for (String name : List.of("none", "bw", "ma")) {
            float[] noise = name.equals("none")
                    ? new float[0]
                    : WholeSignal.read(databases.folder("nstdb").resolve(name)).microvolts()[1];
            DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
            int within = 0;
            int readings = 0;
            for (int i = 0; i < SHIFTS_UV.length; i++) {
                double shift = SHIFTS_UV[i];
                double expected = trueLevel(shift);
                for (OptionalDouble level : measured(shift, noise, i, spec)) {
                    double error = Math.abs(level.orElse(Double.NaN) - expected);
                    readings++;
                    within += error <= Math.max(TOLERANCE_UV, TOLERANCE_SHARE * Math.abs(expected)) ? 1 : 0;
                    level.ifPresent(known -> errors.accept(error));
                }
            }
            table.row(List.of(name, readings, 100.0 * within / readings, errors.getAverage(), errors.getMax()));
        }
        return table;
    }

    private static Patient patient(double shiftUv) {
        return new Patient(1).rateHz(RATE_HZ).leads(1).stShiftUv(seconds -> shiftUv);
    }

    /** At the simulator's own QRS borders. */
    private static double trueLevel(double shiftUv) {
        Simulation clean = patient(shiftUv).variability(0).simulate();
        float[] lead = clean.next((int) (5 * RATE_HZ))[0];
        TrueBeat beat = clean.takeBeats().get(2);
        return lead[(int) Math.round(beat.qrsEnd() + 0.06 * RATE_HZ)]
                - lead[(int) Math.round(beat.qrsOnset() - 0.02 * RATE_HZ)];
    }

    /** Each shift gets another part of the noise. */
    private static List<OptionalDouble> measured(double shiftUv, float[] noise, int part, PipelineSpec spec) {
        float[] lead = patient(shiftUv).simulate().next((int) (SECONDS * RATE_HZ))[0];
        if (noise.length > 0) {
            float[] own = Arrays.copyOfRange(noise, 2 * part * lead.length, (2 * part + 1) * lead.length);
            double gain = Math.sqrt(variance(lead) / variance(own) / Math.pow(10, SNR_DB / 10));
            for (int i = 0; i < lead.length; i++) {
                lead[i] += (float) (gain * own[i]);
            }
        }
        List<OptionalDouble> levels = new ArrayList<>();
        WholeSignal.oneLead(RATE_HZ, lead).stream(spec, new Pipeline.Listener() {
            @Override
            public void vitals(Vitals vitals) {
                levels.add(vitals.stUv().get(0));
            }
        });
        return levels.subList(Math.min(SETTLING_SECONDS, levels.size()), levels.size());
    }

    private static double variance(float[] x) {
        double mean =
                IntStream.range(0, x.length).mapToDouble(i -> x[i]).average().orElseThrow();
        return IntStream.range(0, x.length)
                .mapToDouble(i -> x[i] - mean)
                .map(d -> d * d)
                .average()
                .orElseThrow();
    }

    private static ScoreTable episodes(Databases databases, PipelineSpec spec) {
        ScoreTable table = new ScoreTable(
                "ST episodes of the QT Database, in seconds", 0, List.of("record", "labelled", "raised"));
        List<Input> records = databases.records("qtdb").stream()
                .filter(record -> record.name().startsWith("sele"))
                .toList();
        for (AnalysedRecord record : AnalysedRecord.ofAll(records, spec)) {
            String labelled = words(labelledEpisodes(record));
            String raised = words(record.standing(Alert.Kind.ST_CHANGE));
            if (!labelled.isEmpty() || !raised.isEmpty()) {
                table.row(List.of(record.name(), labelled, raised));
            }
        }
        table.row(List.of("all " + records.size() + " records were run", "", ""));
        return table;
    }

    /** Notes such as {@code (ST1-} begin one in a lead, and {@code ST1-)} end it. One may be under way at the start. */
    private static List<Span> labelledEpisodes(AnalysedRecord record) {
        Map<String, Double> since = new TreeMap<>();
        List<Span> spans = new ArrayList<>();
        for (Annotation label : record.labels()) {
            double seconds = label.sample() / record.rateHz();
            if (label.note().startsWith("(ST")) {
                since.put(label.note().substring(1), seconds);
            } else if (label.note().matches("ST.*\\)")) {
                spans.add(new Span(
                        Objects.requireNonNullElse(since.remove(label.note().replace(")", "")), 0.0), seconds));
            }
        }
        since.values().forEach(from -> spans.add(new Span(from, record.seconds())));
        return spans;
    }

    private static String words(List<Span> spans) {
        return spans.stream()
                .map(span -> Math.round(span.from()) + "-" + Math.round(span.to()))
                .collect(Collectors.joining(", "));
    }
}
