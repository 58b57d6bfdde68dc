package org.isoline.formats.matlab;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;
import org.isoline.formats.array.Matrix;
import org.isoline.formats.array.MatrixFile;
import org.isoline.formats.array.TimedFile;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Contents;
import org.isoline.formats.channel.Format;
import org.isoline.formats.channel.SampleClockFit;

/** A MAT-file without a WFDB header. Its longest arrays are the signals. */
public final class MatFile {
    public static final Format FORMAT = new Format(
            start -> start.bytes().matches("(?s)MATLAB \\d\\.\\d MAT-file.*") || start.endsIn(".mat"), MatFile::open);

    private static final Pattern RATE =
            Pattern.compile("(?i)fs|sfreq|srate|sr|freq|frequency|rate|sampl(e|ing)_?(rate|freq(uency)?)(_?hz)?");
    private static final Pattern TIME = Pattern.compile("(?i)(t|tm|times?|timestamps?)(_(s|sec|ms))?");

    private MatFile() {}

    private static ChannelFile open(Path file, Consumer<String> warnings) throws IOException {
        try {
            MatIndex index = new MatIndex(file);
            return LabChartMat.wrote(index)
                    ? new LabChartMat(file, index, warnings).channels()
                    : TimedFile.of(file, longestArrays(file, index, warnings), warnings);
        } catch (ZipException e) {
            throw MatIndex.damaged(file);
        }
    }

    private static ChannelFile longestArrays(Path file, MatIndex index, Consumer<String> warnings) throws IOException {
        int length = index.matrices.stream()
                .filter(m -> m.signals() > 0)
                .mapToInt(Matrix::samples)
                .max()
                .orElse(0);
        List<Matrix> longest = index.matrices.stream()
                .filter(matrix -> length > 1 && matrix.samples() == length && matrix.signals() > 0)
                .toList();
        List<Matrix> signals =
                longest.stream().filter(matrix -> !isTime(matrix)).toList();
        long count = signals.stream().mapToLong(Matrix::signals).sum();
        Channel.checkCount(file, count);
        double rateHz = rateHz(file, index);
        List<String> labels = texts(index, count, "leads", "labels", "channels", "lead_names", "sig_name", "titles");
        List<String> units = texts(index, count, "units", "unit");
        MatrixFile arrays = new MatrixFile(file, "MATLAB, level " + index.level, Contents.ANY_COLUMNS, warnings);
        for (Matrix matrix : signals) {
            List<String> unsaid = matrix.unstatedUnits(file);
            for (int signal = 0; signal < matrix.signals(); signal++) {
                int at = arrays.channels().size();
                // A variable may be named after the patient, so only a name that says what the signal is gets shown.
                String own = matrix.signals() == 1 ? matrix.name() : "";
                String label = labels.size() == count && !labels.get(at).isEmpty()
                        ? labels.get(at)
                        : LeadNames.impersonal(own).orElse(Channel.unnamed(at));
                String unit = units.isEmpty() ? unsaid.get(signal) : units.get(at % units.size());
                arrays.add(
                        new Channel(label, unit, rateHz, true, own.isEmpty() ? label : own),
                        matrix,
                        signal,
                        value -> value);
            }
        }
        longest.stream()
                .filter(MatFile::isTime)
                .findFirst()
                .ifPresent(times -> arrays.add(new Channel(TimedFile.TIME, "", rateHz), times, 0, value -> value));
        return arrays;
    }

    private static boolean isTime(Matrix matrix) {
        return matrix.signals() == 1 && TIME.matcher(matrix.name()).matches();
    }

    /** The first of these texts that has one row, or one for each signal. */
    private static List<String> texts(MatIndex index, long signals, String... names) {
        return Arrays.stream(names)
                .map(index::rowsOf)
                .filter(rows -> rows.size() == 1 || (rows.size() == signals && signals > 0))
                .findFirst()
                .orElse(List.of());
    }

    private static double rateHz(Path file, MatIndex index) throws IOException {
        // AcqKnowledge gives the interval between samples.
        OptionalDouble isiUnit = Unit.secondsIn(String.join("", index.rowsOf("isi_units")));
        for (Matrix matrix : index.matrices) {
            boolean interval = matrix.name().equals("isi") && isiUnit.isPresent();
            if (matrix.rows() == 1
                    && matrix.columns() == 1
                    && (interval || RATE.matcher(matrix.name()).matches())) {
                return Arrays.stream(matrix.head(file, 0))
                        .filter(value -> value > 0 && Double.isFinite(value))
                        .map(value -> interval ? SampleClockFit.rateOfInterval(value, isiUnit.getAsDouble()) : value)
                        .findFirst()
                        .orElse(Double.NaN);
            }
        }
        return Double.NaN;
    }
}
