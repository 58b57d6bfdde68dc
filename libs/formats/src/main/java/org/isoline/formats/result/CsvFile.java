package org.isoline.formats.result;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.isoline.formats.FormatException;

/** CSV with three decimals, written without the cost of {@code String.format}. What is unknown is an empty cell. */
final class CsvFile implements AutoCloseable {
    private final Path file;
    private final Writer out;
    private final StringBuilder pending = new StringBuilder();

    CsvFile(Path file, List<String> header) {
        this.file = file;
        try {
            out = Files.newBufferedWriter(file);
        } catch (IOException e) {
            throw new FormatException(file, e);
        }
        header.forEach(this::text);
        endRow();
    }

    CsvFile text(String value) {
        // A spreadsheet would run a cell that starts like a formula.
        String inert = value.stripLeading().matches("(?s)[=+@-].*") ? "'" + value : value;
        pending.append(inert.matches("[^\",;\\r\\n\\t]*") ? inert : '"' + inert.replace("\"", "\"\"") + '"');
        return empty();
    }

    CsvFile whole(long value) {
        pending.append(value);
        return empty();
    }

    CsvFile whole(OptionalLong value) {
        return value.isPresent() ? whole(value.getAsLong()) : empty();
    }

    CsvFile decimal(OptionalDouble value) {
        return decimal(value.orElse(Double.NaN));
    }

    CsvFile decimal(double value) {
        if (Math.abs(value) < 1e15) {
            long thousandths = Math.round(Math.abs(value) * 1000);
            int fraction = (int) (thousandths % 1000);
            pending.append(value < 0 && thousandths > 0 ? "-" : "")
                    .append(thousandths / 1000)
                    .append(fraction < 10 ? ".00" : fraction < 100 ? ".0" : ".")
                    .append(fraction);
        } else if (Double.isFinite(value)) {
            pending.append(String.format(Locale.ROOT, "%.3f", value));
        }
        return empty();
    }

    CsvFile empty() {
        pending.append(',');
        return this;
    }

    void endRow() {
        pending.setCharAt(pending.length() - 1, '\n');
        if (pending.length() > 1 << 15) {
            try {
                out.append(pending);
            } catch (IOException e) {
                throw new FormatException(file, e);
            }
            pending.setLength(0);
        }
    }

    @Override
    public void close() {
        try (out) {
            out.append(pending);
        } catch (IOException e) {
            throw new FormatException(file, e);
        }
    }
}
