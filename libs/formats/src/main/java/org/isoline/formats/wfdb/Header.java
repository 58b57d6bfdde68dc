package org.isoline.formats.wfdb;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.isoline.formats.FormatException;

/** A single-segment WFDB header. */
record Header(double rateHz, OptionalLong length, List<Signal> signals) {
    private static final Pattern FORMAT = Pattern.compile("(\\d+)(?:x1)?(?::0)?(?:\\+(\\d+))?");
    private static final Pattern GAIN = Pattern.compile("([^(/]+)(?:\\((-?\\d+)\\))?(?:/(.*))?");

    /** One line of the header. */
    record Signal(String file, int format, long byteOffset, double gain, int baseline, String unit, String name) {}

    static Header read(Path file) {
        try {
            List<String[]> lines = Files.readString(file, StandardCharsets.ISO_8859_1)
                    .lines()
                    .map(String::strip)
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.split("\\s+", 9))
                    .toList();
            String[] record = lines.get(0);
            if (record[0].contains("/")) {
                throw new FormatException(file, "is a multi-segment record; give one of its segments");
            }
            List<Signal> signals = new ArrayList<>();
            for (int i = 0; i < Integer.parseInt(record[1]); i++) {
                signals.add(signal(file, lines.get(i + 1), i));
            }
            long length = Long.parseLong(field(record, 3, "0"));
            return new Header(
                    Double.parseDouble(field(record, 2, "250").split("/", -1)[0]),
                    length > 0 ? OptionalLong.of(length) : OptionalLong.empty(),
                    signals);
        } catch (IOException e) {
            throw new FormatException(file, e);
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            throw new FormatException(file, "is not a whole WFDB header; get the file again");
        }
    }

    private static Signal signal(Path file, String[] fields, int index) {
        Matcher format = FORMAT.matcher(fields[1]);
        Matcher gain = GAIN.matcher(field(fields, 2, "0"));
        if (!format.matches() || !gain.matches() || !Set.of("212", "16", "32").contains(format.group(1))) {
            throw new FormatException(
                    file, "signal " + index + " is in format " + fields[1] + "; convert it to 212, 16 or 32");
        }
        double countsPerUnit = Double.parseDouble(gain.group(1));
        return new Signal(
                fields[0],
                Integer.parseInt(format.group(1)),
                Long.parseLong(Objects.requireNonNullElse(format.group(2), "0")),
                countsPerUnit == 0 ? 200 : countsPerUnit,
                Integer.parseInt(Objects.requireNonNullElse(gain.group(2), field(fields, 4, "0"))),
                Objects.requireNonNullElse(gain.group(3), "mV"),
                field(fields, 8, "signal" + index));
    }

    private static String field(String[] fields, int index, String otherwise) {
        return index < fields.length ? fields[index] : otherwise;
    }
}
