package org.isoline.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import org.isoline.formats.FormatException;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.result.OutputFormat;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.Provenance;
import org.isoline.formats.result.ResultFolder;
import org.isoline.formats.result.ResultWriter;
import org.isoline.report.Report;
import org.isoline.streaming.wire.Recording;
import picocli.CommandLine.Option;

/** The flags that say which files are written. */
final class OutputOptions {
    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Gets one folder for each record or stream.")
    private Path out;

    @Option(
            names = "--write",
            split = ",",
            paramLabel = "WHAT",
            defaultValue = "filtered,beats,alerts,report",
            description =
                    "Any of raw, filtered, averaged, beats, templates, alerts, vitals, report. Default: ${DEFAULT-VALUE}.")
    private Set<Product> products;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            defaultValue = "csv",
            description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    private OutputFormat format;

    Set<Product> products() {
        return products;
    }

    Path folder(String streamId) {
        return out.resolve(streamId);
    }

    /** Fails before any work is done, if nothing could be written. */
    void prepare() {
        try {
            Files.createDirectories(out);
        } catch (IOException e) {
            throw new FormatException(out, e);
        }
    }

    ResultWriter open(Recording recording, OptionalLong length) {
        return open(recording, length, 0);
    }

    /** For the part of a recording that begins at this sample. */
    ResultWriter open(Recording recording, OptionalLong length, long firstSample) {
        return open(recording, length, firstSample, List::of);
    }

    ResultWriter open(Recording recording, OptionalLong length, long firstSample, Supplier<List<String>> warnings) {
        SignalInfo signal = new SignalInfo(recording.rateHz(), recording.leads(), length, recording.calibrated());
        return new ResultFolder(
                folder(recording.streamId()),
                new Provenance(recording.streamId(), signal, recording.pipeline(), firstSample, warnings),
                products,
                format,
                Report::new);
    }
}
