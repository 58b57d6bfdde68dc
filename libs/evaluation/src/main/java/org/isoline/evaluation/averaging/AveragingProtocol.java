package org.isoline.evaluation.averaging;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.MuscleNoise;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.FormatException;

/** Seven stretches of MIT-BIH plus muscle noise, through detection and averaging. The figure is the output SNR. */
public final class AveragingProtocol {
    public static final List<String> RECORDS = List.of("100", "101", "102", "119", "122", "202", "213");

    private static final int FROM_SAMPLE = 144_000;
    private static final int TO_SAMPLE = 174_000;
    private static final List<Integer> INPUT_SNR_DB = List.of(5, 15, 30);
    private static final List<Integer> CUTOFFS_HZ = List.of(1, 2, 3, 5, 7, 10, 14, 20, 24, 28, 32, 37, 45, 60, 80, 100);
    private static final String STUDY = "align=warp,residue=2";

    private final List<WholeSignal> clean;

    public AveragingProtocol(Path mitdb) {
        clean = RECORDS.stream()
                .map(record -> {
                    WholeSignal whole = WholeSignal.read(mitdb.resolve(record), "0");
                    if (whole.microvolts()[0].length < TO_SAMPLE) {
                        throw new FormatException(
                                mitdb.resolve(record),
                                "is shorter than the MIT-BIH record; download it again from PhysioNet");
                    }
                    return WholeSignal.oneLead(
                            whole.rateHz(), Arrays.copyOfRange(whole.microvolts()[0], FROM_SAMPLE, TO_SAMPLE));
                })
                .toList();
    }

    /** The output SNR of each record, with the filters off unless the settings say otherwise. */
    public double[] outputSnrDb(String settings, double inputSnrDb) {
        PipelineSpec spec = PipelineSpec.parse("profile=none;t-end=none;" + settings);
        return IntStream.range(0, clean.size())
                .parallel()
                .mapToDouble(i -> {
                    float[] signal = clean.get(i).microvolts()[0];
                    double rateHz = clean.get(i).rateHz();
                    float[] noisy = Snr.mix(signal, MuscleNoise.of(signal.length, rateHz, i), inputSnrDb);
                    return Snr.decibels(
                            signal,
                            WholeSignal.oneLead(rateHz, noisy).through(spec).microvolts()[0],
                            0,
                            signal.length);
                })
                .toArray();
    }

    public double meanOutputSnrDb(String settings, double inputSnrDb) {
        return Arrays.stream(outputSnrDb(settings, inputSnrDb)).average().orElseThrow();
    }

    /** Each of these settings at each input SNR, record by record. */
    public ScoreTable byRecord(List<String> settings) {
        ScoreTable table = new ScoreTable("Output SNR in dB, by record", 1, columns("settings", "in"));
        settings.forEach(setting ->
                INPUT_SNR_DB.forEach(snr -> table.row(row(setting, snr, outputSnrDb(setting, snr)))));
        return table;
    }

    /** The study's settings, and ours. */
    public ScoreTable headline() {
        return byRecord(List.of(
                "averaging=exponential:" + STUDY,
                "averaging=exponential:align=r,residue=2",
                "averaging=default",
                "emg=default",
                "emg=default;averaging=default"));
    }

    /** The study's tables over the window, M and the input SNR, beside the default alignment and residue. */
    public ScoreTable windows() {
        List<String> columns = new ArrayList<>(List.of("window", "M"));
        Stream.of("study", "default").forEach(name -> INPUT_SNR_DB.forEach(snr -> columns.add(name + " at " + snr)));
        ScoreTable table = new ScoreTable(
                "Mean output SNR in dB, by window, with the study's settings (" + STUDY + ") and the default ones",
                1,
                columns);
        for (String window : List.of("fixed", "sliding", "exponential")) {
            for (int m : List.of(20, 50, 100)) {
                List<Object> row = new ArrayList<>(List.of(window, m));
                Stream.of(STUDY, "")
                        .forEach(settings -> INPUT_SNR_DB.forEach(snr ->
                                row.add(meanOutputSnrDb("averaging=" + window + ":m=" + m + "," + settings, snr))));
                table.row(row);
            }
        }
        return table;
    }

    /** The study's sweep of the residue's cut-off. */
    public ScoreTable cutoffs() {
        ScoreTable table = new ScoreTable(
                "Output SNR in dB, by the residue's cut-off (exponential, M = 50, align=warp)",
                1,
                columns("cut-off Hz", "in"));
        CUTOFFS_HZ.forEach(
                hz -> table.row(row(hz, 5, outputSnrDb("averaging=exponential:align=warp,residue=" + hz, 5))));
        return table;
    }

    private static List<String> columns(String first, String second) {
        return Stream.concat(Stream.of(first, second, "mean"), RECORDS.stream()).toList();
    }

    private static List<Object> row(Object first, int inputSnrDb, double[] figures) {
        return Stream.<Object>concat(
                        Stream.of(
                                first,
                                inputSnrDb,
                                Arrays.stream(figures).average().orElseThrow()),
                        Arrays.stream(figures).boxed())
                .toList();
    }
}
