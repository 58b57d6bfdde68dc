package org.isoline.formats.matlab;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.formats.FormatException;
import org.isoline.formats.Unit;
import org.isoline.formats.array.Matrix;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Contents;
import org.isoline.formats.channel.Holes;
import org.isoline.formats.channel.Piece;
import org.isoline.formats.channel.PiecedFile;
import org.isoline.formats.channel.SampleClockFit;
import org.isoline.formats.channel.Samples;

/**
 * LabChart's export for MATLAB. One vector holds all channels of all blocks end to end, and tables with a row for each
 * channel and a column for each block say where they lie. The simple layout has one matrix for each block.
 */
record LabChartMat(Path file, MatIndex index, Consumer<String> warnings) {
    private static final double DAY_SECONDS = 86_400;

    /** One channel in one block. */
    private record Part(
            int channel, String title, String unit, double rateHz, int length, IntToDoubleFunction values) {}

    static boolean wrote(MatIndex index) {
        return Stream.of("data", "datastart", "dataend")
                        .allMatch(name -> index.matrix(name).isPresent())
                || index.matrix("data_block1").isPresent();
    }

    ChannelFile channels() throws IOException {
        List<List<Part>> blocks = index.matrix("datastart").isPresent() ? joinedBlocks() : simpleBlocks();
        PiecedFile pieces = new PiecedFile(file, "MATLAB, from LabChart", Contents.ANY_COLUMNS, warnings);
        double[] days = numbers("blocktimes");
        Map<Integer, Part> firstParts = new HashMap<>();
        double start = 0;
        double seconds = 0;
        for (int block = 0; block < blocks.size(); block++) {
            if (block > 0) {
                double stated = block < days.length ? (days[block] - days[block - 1]) * DAY_SECONDS : Double.NaN;
                start += seconds + Holes.secondsBetweenParts(file, stated - seconds, warnings);
            }
            seconds = 0;
            for (Part part : blocks.get(block)) {
                Part first = firstParts.computeIfAbsent(part.channel, channel -> part);
                if (Double.compare(part.rateHz, first.rateHz) != 0 || (Double.isNaN(part.rateHz) && block > 0)) {
                    throw new FormatException(file, "its blocks do not state one rate; export each block by itself");
                }
                double factor = Unit.factor(part.unit, first.unit);
                pieces.add(
                        new Channel(first.title, first.unit, first.rateHz, true, Channel.unnamed(part.channel)),
                        new Piece(start, part.length, i -> factor * part.values.applyAsDouble(i)));
                seconds = Math.max(seconds, part.length / part.rateHz);
            }
        }
        return pieces;
    }

    private List<List<Part>> joinedBlocks() throws IOException {
        Matrix.Loaded data =
                index.matrix("data").orElseThrow(() -> MatIndex.damaged(file)).load(file);
        int channels = index.matrix("datastart").orElseThrow().rows();
        double[] starts = numbers("datastart");
        double[] ends = numbers("dataend");
        double[] rates = numbers("samplerate");
        double[] unitRows = numbers("unittextmap");
        // Only an export of 16-bit values has these two.
        double[] gains = numbers("scaleunits");
        double[] offsets = numbers("scaleoffset");
        List<List<Part>> blocks = new ArrayList<>();
        for (int cell = 0; cell < starts.length; cell++) {
            int channel = cell % channels;
            if (channel == 0) {
                blocks.add(new ArrayList<>());
            }
            // Places count from 1, and a channel that was off has -1.
            int from = (int) starts[cell] - 1;
            long stated = (long) at(ends, cell, 0) - from;
            if (starts[cell] < 1 || from < 0 || stated < 1) {
                continue;
            }
            int length = (int) Math.max(0, Math.min(stated, data.length() - from));
            if (length < stated) {
                warnings.accept(Samples.truncated(file, length, stated));
            }
            double gain = at(gains, cell, 1);
            double offset = at(offsets, cell, 0);
            blocks.get(blocks.size() - 1)
                    .add(new Part(
                            channel,
                            row("titles", channel, Channel.unnamed(channel)),
                            row("unittext", (int) at(unitRows, cell, 0) - 1, ""),
                            at(rates, cell, at(rates, 0, Double.NaN)),
                            length,
                            i -> (data.at(from + i) + offset) * gain));
        }
        return blocks;
    }

    private List<List<Part>> simpleBlocks() throws IOException {
        List<List<Part>> blocks = new ArrayList<>();
        for (int block = 1; index.matrix("data_block" + block).isPresent(); block++) {
            Matrix matrix = index.matrix("data_block" + block).orElseThrow();
            int channels = matrix.rows();
            Channel.checkCount(file, channels);
            Matrix.Loaded data = matrix.load(file);
            if (channels > 0 && data.length() / channels < matrix.columns()) {
                warnings.accept(Samples.truncated(file, data.length() / channels, matrix.columns()));
            }
            Optional<Matrix> times = index.matrix("ticktimes_block" + block).filter(ticks -> ticks.signals() == 1);
            double rateHz = SampleClockFit.of(times.isPresent() ? times.get().head(file, 0) : new double[0])
                    .map(fit -> fit.rateHz(1))
                    .orElse(Double.NaN);
            String suffix = "_block" + block;
            blocks.add(IntStream.range(0, channels)
                    .mapToObj(channel -> new Part(
                            channel,
                            row("titles" + suffix, channel, Channel.unnamed(channel)),
                            row("units" + suffix, channel, ""),
                            rateHz,
                            data.length() / channels,
                            i -> data.at(i * channels + channel)))
                    .toList());
        }
        return blocks;
    }

    private double[] numbers(String name) throws IOException {
        Optional<Matrix> matrix = index.matrix(name);
        if (matrix.isEmpty()) {
            return new double[0];
        }
        Matrix.Loaded loaded = matrix.get().load(file);
        return IntStream.range(0, loaded.length()).mapToDouble(loaded::at).toArray();
    }

    private String row(String text, int row, String otherwise) {
        List<String> rows = index.rowsOf(text);
        return row >= 0 && row < rows.size() && !rows.get(row).isBlank() ? rows.get(row) : otherwise;
    }

    private static double at(double[] table, int cell, double otherwise) {
        return cell < table.length ? table[cell] : otherwise;
    }
}
