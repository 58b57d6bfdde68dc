package org.isoline.cli.evaluate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import me.tongfei.progressbar.ProgressBar;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.filter.Ludb;
import org.isoline.formats.FormatException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the protocols of the filter steps share: the choice of methods, the progress, and the page of plots. */
abstract class FilterCommand implements Runnable {
    @Mixin
    EvaluationOptions options;

    @Mixin
    private LudbOptions records;

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "Measure only this method, with any parameters; may be given several times.")
    private List<String> methods = new ArrayList<>();

    @Option(
            names = "--plots",
            paramLabel = "FILE",
            description = "Also write an HTML page: before, after, error and frequency response of each method.")
    private @Nullable Path plots;

    /** The results, each worked out when it is asked for. */
    record Work(List<Supplier<ScoreTable>> tables, Supplier<String> plots) {}

    /** With no method given, all are measured. */
    abstract Work work(Ludb ludb, List<String> methods);

    @Override
    public void run() {
        Work work = work(records.ludb(options), methods);
        // First, so that a path that cannot be written does not cost the minutes that the tables take.
        if (plots != null) {
            try {
                Files.writeString(plots, work.plots.get());
            } catch (IOException e) {
                throw new FormatException(plots, e);
            }
        }
        List<ScoreTable> tables = new ArrayList<>();
        try (ProgressBar progress = options.console().progress("Tables", work.tables.size())) {
            for (Supplier<ScoreTable> table : work.tables) {
                tables.add(table.get());
                progress.step();
            }
        }
        options.print(tables);
    }
}
