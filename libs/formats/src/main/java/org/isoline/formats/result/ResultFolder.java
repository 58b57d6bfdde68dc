package org.isoline.formats.result;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.formats.FormatException;
import org.isoline.formats.report.Report;

/** The files of one recording. */
public final class ResultFolder implements ResultWriter {
    private final List<ResultWriter> writers = new ArrayList<>();

    public ResultFolder(Path folder, Provenance source, Set<Product> products, OutputFormat format) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new FormatException(folder, e);
        }
        for (Product product : products) {
            if (product == Product.BEATS) {
                format.marks(folder, source).ifPresent(writers::add);
            }
            writers.add(
                    switch (product) {
                        case RAW, FILTERED, AVERAGED ->
                            new SignalProduct(product, format.signal(folder, product.label(), source));
                        case BEATS ->
                            new BeatsCsv(
                                    folder.resolve("beats.csv"), source.signal().rateHz());
                        case TEMPLATES -> new TemplatesCsv(folder.resolve("templates.csv"), source.signal());
                        case REPORT -> new Report(folder.resolve("report.html"), source);
                    });
        }
    }

    @Override
    public void raw(Chunk chunk) {
        writers.forEach(writer -> writer.raw(chunk));
    }

    @Override
    public void filtered(Chunk chunk) {
        writers.forEach(writer -> writer.filtered(chunk));
    }

    @Override
    public void averaged(Chunk chunk) {
        writers.forEach(writer -> writer.averaged(chunk));
    }

    @Override
    public void rWave(RWave rWave) {
        writers.forEach(writer -> writer.rWave(rWave));
    }

    @Override
    public void tEnd(TEnd tEnd) {
        writers.forEach(writer -> writer.tEnd(tEnd));
    }

    @Override
    public void template(Template template) {
        writers.forEach(writer -> writer.template(template));
    }

    /** A file that cannot be written does not keep the others from being finished. */
    @Override
    public void close() {
        List<FormatException> failures = new ArrayList<>();
        for (ResultWriter writer : writers) {
            try {
                writer.close();
            } catch (FormatException e) {
                failures.add(e);
            }
        }
        writers.clear();
        if (!failures.isEmpty()) {
            throw failures.get(0);
        }
    }
}
