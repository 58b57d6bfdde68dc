package org.isoline.formats.numpy;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.isoline.formats.FormatException;
import org.isoline.formats.array.Matrix;
import org.isoline.formats.array.MatrixFile;
import org.isoline.formats.array.TimedFile;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Contents;
import org.isoline.formats.channel.FileStart;
import org.isoline.formats.channel.Format;

/** One array as {@code numpy.save} writes it. It has no names, rate or unit. */
public final class NpyFile {
    public static final Format FORMAT = new Format(start -> start.has(0, "\u0093NUMPY"), NpyFile::open);

    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(\\w+)'");
    private static final Pattern SHAPE =
            Pattern.compile("'shape':\\s*\\(((?:\\s*\\d{1,9}L?\\s*(?:,|(?=\\)))){0,8})\\s*\\)");
    private static final Map<String, Matrix.Storage> STORAGE = Map.of(
            "i1",
            Matrix.Storage.INT8,
            "u1",
            Matrix.Storage.UINT8,
            "i2",
            Matrix.Storage.INT16,
            "u2",
            Matrix.Storage.UINT16,
            "i4",
            Matrix.Storage.INT32,
            "u4",
            Matrix.Storage.UINT32,
            "i8",
            Matrix.Storage.INT64,
            "u8",
            Matrix.Storage.INT64,
            "f4",
            Matrix.Storage.SINGLE,
            "f8",
            Matrix.Storage.DOUBLE);

    private NpyFile() {}

    private static ChannelFile open(Path file, Consumer<String> warnings) throws IOException {
        Matrix matrix = matrix(file);
        Channel.checkCount(file, matrix.signals());
        MatrixFile arrays = new MatrixFile(file, "NumPy array", Contents.ANY_COLUMNS, warnings);
        List<String> units = matrix.unstatedUnits(file);
        for (int signal = 0; signal < matrix.signals(); signal++) {
            arrays.add(
                    new Channel(Channel.unnamed(signal), units.get(signal), Double.NaN),
                    matrix,
                    signal,
                    value -> value);
        }
        return TimedFile.of(file, arrays, warnings);
    }

    private static Matrix matrix(Path file) throws IOException {
        String start = FileStart.of(file).bytes();
        // Version 1 gives the header's length in two bytes, and later ones in four.
        int end = start.length() < 12 ? 0 : (start.charAt(6) == 1 ? 10 : 12) + start.charAt(8) + 256 * start.charAt(9);
        String header = start.substring(0, Math.min(end, start.length()));
        Matcher shape = SHAPE.matcher(header);
        if (!shape.find() || !header.endsWith("\n")) {
            throw new FormatException(file, "its NumPy header cannot be read; save the array again");
        }
        Matcher type = TYPE.matcher(header);
        Matrix.Storage storage = type.find() ? STORAGE.get(type.group(2)) : null;
        if (storage == null) {
            throw new FormatException(
                    file, "is a NumPy array of objects, records or other unusual values; save it with astype(float)");
        }
        int[] sides = Pattern.compile("\\d+")
                .matcher(shape.group(1))
                .results()
                .mapToInt(side -> Integer.parseInt(side.group()))
                .filter(side -> side != 1)
                .toArray();
        if (sides.length == 0 || sides.length > 2) {
            throw new FormatException(
                    file,
                    "is a NumPy array of " + sides.length
                            + " dimensions; save one recording, as samples or as samples by leads");
        }
        int first = sides[0];
        int second = sides.length == 1 ? 1 : sides[1];
        boolean columnMajor = header.matches("(?s).*'fortran_order':\\s*True.*");
        ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        return new Matrix(
                "", columnMajor ? first : second, columnMajor ? second : first, storage, order, end, false, 0);
    }
}
