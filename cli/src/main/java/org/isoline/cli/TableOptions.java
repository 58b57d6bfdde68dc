package org.isoline.cli;

import java.util.List;
import org.isoline.evaluation.ScoreTable;
import picocli.CommandLine.Option;

/** The flag that says how tables are printed. */
public final class TableOptions {
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            defaultValue = "text",
            description = "text, csv or json. Default: ${DEFAULT-VALUE}.")
    private ScoreTable.Format format;

    public String print(List<ScoreTable> tables) {
        return ScoreTable.print(tables, format);
    }
}
