package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.FormatException;
import org.isoline.formats.Input;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;

/** Lead II of the records of the Lobachevsky University Database, which is sampled at 500 Hz. */
public final class Ludb {
    static final int RATE_HZ = 500;

    private static final int BEFORE_ONSET = samples(0.24);

    private final List<Path> headers;

    /** At most {@code limit} records, spread evenly over the folder. */
    public Ludb(Path folder, int limit) {
        List<Input> all = Input.at(folder);
        int count = Math.min(limit, all.size());
        headers = IntStream.range(0, count)
                .mapToObj(i -> all.get(i * all.size() / count).file())
                .toList();
    }

    static int samples(double seconds) {
        return (int) Math.round(seconds * RATE_HZ);
    }

    List<float[]> records() {
        return headers.stream().map(Ludb::leadII).toList();
    }

    /** From each record the middle one of the beats whose QRS complex and T wave the cardiologists marked. */
    List<ModelBeat> beats() {
        return headers.stream().flatMap(header -> beat(header).stream()).toList();
    }

    private static float[] leadII(Path header) {
        WholeSignal signal = WholeSignal.read(header, "ii");
        if (signal.rateHz() != RATE_HZ) {
            throw new FormatException(header, "is not sampled at 500 Hz; give a folder with PhysioNet's LUDB");
        }
        return signal.microvolts()[0];
    }

    private static Optional<ModelBeat> beat(Path header) {
        List<Annotation> marks = AnnotationFile.read(Path.of(header.toString().replaceFirst("hea$", "ii")));
        String symbols =
                marks.stream().map(mark -> String.valueOf(mark.symbol())).collect(Collectors.joining());
        int[] starts = IntStream.range(0, marks.size())
                .filter(i -> symbols.startsWith("(N)(t)", i) && marks.get(i).sample() >= BEFORE_ONSET)
                .toArray();
        if (starts.length == 0) {
            return Optional.empty();
        }
        int start = starts[starts.length / 2];
        int from = (int) marks.get(start).sample() - BEFORE_ONSET;
        float[] x = leadII(header);
        double[] beat = new double[(int) marks.get(start + 5).sample() - from + 1];
        int last = beat.length - 1;
        Arrays.setAll(beat, i -> x[from + i] - x[from] - (double) (x[from + last] - x[from]) * i / last);
        return Optional.of(
                new ModelBeat(beat, BEFORE_ONSET, (int) marks.get(start + 2).sample() - from));
    }
}
