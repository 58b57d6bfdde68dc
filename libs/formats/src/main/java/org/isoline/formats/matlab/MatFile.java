package org.isoline.formats.matlab;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.isoline.formats.FormatException;
import org.isoline.formats.LeadNames;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.SampleClockFit;
import org.isoline.formats.channel.Samples;

/** A MAT-file without a WFDB header. Its longest arrays are the signals. */
public final class MatFile implements ChannelFile {
    private static final Pattern RATE =
            Pattern.compile("(?i)fs|sfreq|srate|sr|freq|frequency|rate|sampl(e|ing)_?(rate|freq(uency)?)(_?hz)?");
    private static final Pattern TIME = Pattern.compile("(?i)t|tm|times?");
    private static final int PREVIEW_SAMPLES = 20_000;

    private final Path file;
    private final Consumer<String> warnings;
    private final MatIndex index;
    private final List<Column> columns = new ArrayList<>();
    private final List<Channel> channels = new ArrayList<>();
    private final int length;

    private record Column(Matrix matrix, int signal) {}

    public MatFile(Path file, Consumer<String> warnings) throws IOException {
        this.file = file;
        this.warnings = warnings;
        try {
            this.index = new MatIndex(file);
            this.length = index.matrices.stream()
                    .filter(m -> m.signals() > 0)
                    .mapToInt(Matrix::samples)
                    .max()
                    .orElse(0);
            describe();
        } catch (ZipException e) {
            throw MatIndex.damaged(file);
        }
    }

    private void describe() throws IOException {
        List<Matrix> longest = index.matrices.stream()
                .filter(matrix -> length > 1 && matrix.samples() == length && matrix.signals() > 0 && !isTime(matrix))
                .toList();
        long count = longest.stream().mapToLong(Matrix::signals).sum();
        if (count > Channel.MAX_COUNT) {
            throw new FormatException(
                    file, "claims " + count + " signals; save one recording as a matrix of leads by samples");
        }
        double rateHz = rateHz();
        List<String> labels = texts((int) count, "leads", "labels", "channels", "lead_names", "sig_name");
        List<String> units = texts((int) count, "units", "unit");
        for (Matrix matrix : longest) {
            String unsaid = Arrays.stream(head(matrix)).allMatch(v -> Double.isNaN(v) || v == Math.rint(v))
                    ? Channel.COUNTS
                    : "";
            for (int signal = 0; signal < matrix.signals(); signal++) {
                int at = columns.size();
                // A variable may be named after the patient, so only a name that says what the signal is gets shown.
                String own = matrix.signals() == 1 ? matrix.name() : "";
                String label = labels.size() == count && !labels.get(at).isEmpty()
                        ? labels.get(at)
                        : LeadNames.impersonal(own).orElse(Channel.unnamed(at));
                String unit = units.isEmpty() ? unsaid : units.get(at % units.size());
                channels.add(new Channel(label, unit, rateHz, true, own.isEmpty() ? label : own));
                columns.add(new Column(matrix, signal));
            }
        }
    }

    private static boolean isTime(Matrix matrix) {
        return matrix.signals() == 1 && TIME.matcher(matrix.name()).matches();
    }

    /** The first of these texts that has one row, or one for each signal. */
    private List<String> texts(int signals, String... names) {
        return Arrays.stream(names)
                .map(name -> index.texts.getOrDefault(name, List.of()))
                .filter(rows -> rows.size() == 1 || (rows.size() == signals && signals > 0))
                .findFirst()
                .orElse(List.of());
    }

    private double rateHz() throws IOException {
        for (Matrix matrix : index.matrices) {
            if (matrix.rows() == 1
                    && matrix.columns() == 1
                    && RATE.matcher(matrix.name()).matches()) {
                return Arrays.stream(head(matrix))
                        .filter(rate -> rate > 0 && Double.isFinite(rate))
                        .findFirst()
                        .orElse(Double.NaN);
            }
        }
        for (Matrix matrix : index.matrices) {
            if (isTime(matrix) && matrix.samples() == length) {
                // Steps of 1 may as well be sample numbers, so seconds are the only unit that is taken on trust.
                return SampleClockFit.of(head(matrix))
                        .filter(pace -> pace.plausibleUnit().orElse(0) == 1)
                        .map(pace -> pace.rateHz(1))
                        .orElse(Double.NaN);
            }
        }
        return Double.NaN;
    }

    private double[] head(Matrix matrix) throws IOException {
        try (Matrix.Cursor cursor = matrix.new Cursor(file, new int[] {0})) {
            return cursor.read(Math.min(
                    matrix.samples(), Math.min(PREVIEW_SAMPLES, 32 * PREVIEW_SAMPLES / matrix.signals())))[0];
        }
    }

    @Override
    public String format() {
        return "MATLAB, level " + index.level;
    }

    @Override
    public List<Channel> channels() {
        return channels;
    }

    @Override
    public Samples read(int[] chosen) throws IOException {
        Map<Column, List<Integer>> passes = new LinkedHashMap<>();
        for (int slot = 0; slot < chosen.length; slot++) {
            Column column = columns.get(chosen[slot]);
            passes.computeIfAbsent(
                            column.matrix.isInterleaved() ? new Column(column.matrix, 0) : column,
                            key -> new ArrayList<>())
                    .add(slot);
        }
        Values values = new Values(chosen.length);
        try {
            for (Map.Entry<Column, List<Integer>> pass : passes.entrySet()) {
                int[] signals = pass.getValue().stream()
                        .mapToInt(slot -> columns.get(chosen[slot]).signal)
                        .toArray();
                values.cursors.put(pass.getKey().matrix.new Cursor(file, signals), pass.getValue());
            }
        } catch (ZipException e) {
            values.close();
            throw MatIndex.damaged(file);
        }
        return values;
    }

    private final class Values implements Samples {
        /** Each with the places of its signals in a block. */
        final Map<Matrix.Cursor, List<Integer>> cursors = new LinkedHashMap<>();

        private final int slotCount;
        private int position;
        private boolean truncated;

        Values(int slotCount) {
            this.slotCount = slotCount;
        }

        @Override
        public OptionalLong length() {
            return OptionalLong.of(length);
        }

        @Override
        public Optional<SampleBlock> next() throws IOException {
            int wanted = Math.min(BLOCK / 4, length - position);
            double[][] values = SampleBlock.missing(slotCount, wanted);
            int most = 0;
            for (Map.Entry<Matrix.Cursor, List<Integer>> cursor : cursors.entrySet()) {
                double[][] got = read(cursor.getKey(), wanted);
                for (int i = 0; i < got.length; i++) {
                    System.arraycopy(got[i], 0, values[cursor.getValue().get(i)], 0, got[i].length);
                }
                most = Math.max(most, got[0].length);
            }
            int count = most;
            Arrays.setAll(values, slot -> Arrays.copyOf(values[slot], count));
            position += count;
            return count == 0 ? Optional.empty() : Optional.of(new SampleBlock(position - count, values));
        }

        private double[][] read(Matrix.Cursor cursor, int wanted) throws IOException {
            try {
                double[][] got = cursor.read(wanted);
                if (got[0].length < wanted && !truncated) {
                    truncated = true;
                    warnings.accept(file + ": is truncated after " + (position + got[0].length) + " of its " + length
                            + " samples; what is there is used, and a new copy may have the rest");
                }
                return got;
            } catch (ZipException e) {
                throw MatIndex.damaged(file);
            }
        }

        @Override
        public void close() throws IOException {
            for (Matrix.Cursor cursor : cursors.keySet()) {
                cursor.close();
            }
        }
    }
}
