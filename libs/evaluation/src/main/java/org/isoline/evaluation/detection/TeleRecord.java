package org.isoline.evaluation.detection;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.FormatException;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.formats.annotation.Annotation;

/**
 * A recording of the TELE ECG database: lines of millivolts, R mark and artefact mask, at 500 Hz. Among the labels, each
 * masked stretch stands between {@code [} and {@code ]}, so that it is not scored.
 */
public record TeleRecord(WholeSignal signal, List<Annotation> labels) {
    private static final double RATE_HZ = 500;

    public static List<Path> filesIn(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".dat"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new FormatException(folder, e);
        }
    }

    public static TeleRecord read(Path file) {
        try {
            return of(Files.readAllLines(file));
        } catch (IOException e) {
            throw new FormatException(file, e);
        } catch (NumberFormatException | ArrayIndexOutOfBoundsException e) {
            throw new FormatException(file, "is no TELE recording, whose lines hold mV, R mark and artefact mask");
        }
    }

    public SignalReader open() {
        Chunk whole = new Chunk(0, signal.microvolts());
        return new SignalReader() {
            private long next;

            @Override
            public SignalInfo info() {
                return new SignalInfo(RATE_HZ, List.of("I"), OptionalLong.of(whole.length()), true);
            }

            @Override
            public Optional<Chunk> read(int maxSamples) {
                long from = next;
                next = Math.min(whole.length(), from + maxSamples);
                return next > from ? Optional.of(whole.slice(from, next)) : Optional.empty();
            }

            @Override
            public void close() {}
        };
    }

    static TeleRecord of(List<String> lines) {
        float[] microvolts = new float[lines.size()];
        List<Annotation> labels = new ArrayList<>();
        boolean masked = false;
        for (int i = 0; i < microvolts.length; i++) {
            String[] cells = lines.get(i).split(",", -1);
            microvolts[i] = 1000 * Float.parseFloat(cells[0]);
            if (masked != (Double.parseDouble(cells[2]) != 0)) {
                masked = !masked;
                labels.add(masked ? new Annotation(i, '[') : new Annotation(i - 1L, ']'));
            }
            if (Double.parseDouble(cells[1]) != 0) {
                labels.add(new Annotation(i, 'N'));
            }
        }
        return new TeleRecord(WholeSignal.oneLead(RATE_HZ, microvolts), labels);
    }
}
