package org.isoline.evaluation.detection;

import static org.isoline.evaluation.detection.StandardProtocol.text;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.FittedRecords;
import org.isoline.evaluation.WholeSignal;
import org.isoline.evaluation.detection.StandardProtocol.Case;
import org.isoline.evaluation.detection.StandardProtocol.Row;
import org.isoline.formats.Input;
import org.isoline.formats.ReadOptions;
import org.isoline.formats.Unit;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;

/** The cases of {@link StandardProtocol} that come from recordings. */
public final class RecordedCases {
    private static final double SETTLING_SECONDS = 10;
    private static final double EC13_HZ = 720;
    private static final double INFANT_SECONDS = 60;
    private static final double INFANT_PERCENT = 98;

    private RecordedCases() {}

    /** ANSI/AAMI EC13's waveforms 3a and 3b, as WFDB records or as lines of mV. Each has one true rate. */
    public static Row waveforms(Path folder) {
        return new Row(
                "EC13 3a and 3b",
                "80 and 60 bpm",
                List.of(waveform(folder, "aami3a", 80), waveform(folder, "aami3b", 60)));
    }

    private static Case waveform(Path folder, String name, double bpm) {
        Path text = folder.resolve(name + ".csv");
        WholeSignal signal = Files.exists(text)
                ? WholeSignal.read(text, ReadOptions.strict().withRate(EC13_HZ).withUnit(Unit.MILLIVOLT))
                : WholeSignal.read(folder.resolve(name));
        return new Case(name, spec -> new Outcome(signal, spec).faultOfRate(bpm, SETTLING_SECONDS));
    }

    /** The held-out records of MIT-BIH, each at those of 2 to 3.5 times its pace that give 200 to 280 bpm. */
    public static Row infants(Path mitdb) {
        List<Case> cases = Input.at(mitdb).stream()
                .filter(input -> FittedRecords.OF_DETECTION.isHeldOut("mitdb", input.name()))
                .flatMap(input -> asInfant(mitdb.resolve(input.name())).stream())
                .toList();
        return new Row("real records at an infant's rate", "Se and PPV of 98 %", cases);
    }

    private static List<Case> asInfant(Path record) {
        WholeSignal whole = WholeSignal.read(record, "0");
        long[] labels = AnnotationFile.read(Path.of(record + ".atr")).stream()
                .filter(Annotation::isBeat)
                .mapToLong(Annotation::sample)
                .toArray();
        List<Case> cases = new ArrayList<>();
        for (double pace : new double[] {2, 2.5, 3, 3.5}) {
            double rateHz = pace * whole.rateHz();
            int length = Math.min(whole.microvolts()[0].length, (int) (INFANT_SECONDS * rateHz));
            double[] beats = Arrays.stream(labels)
                    .filter(at -> at < length)
                    .mapToDouble(at -> at / rateHz)
                    .toArray();
            double bpm = 60 * beats.length * rateHz / length;
            WholeSignal played = WholeSignal.oneLead(rateHz, Arrays.copyOf(whole.microvolts()[0], length));
            if (bpm >= 200 && bpm <= 280) {
                cases.add(new Case(text("%s, %.1f times, %.0f bpm", record.getFileName(), pace, bpm), spec -> {
                    BeatScore score = new Outcome(played, spec).score(beats);
                    return Math.min(score.sensitivityPercent(), score.ppvPercent()) >= INFANT_PERCENT
                            ? ""
                            : Outcome.describe(score);
                }));
            }
        }
        return cases;
    }
}
