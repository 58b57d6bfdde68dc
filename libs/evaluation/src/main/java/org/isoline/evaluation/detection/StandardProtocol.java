package org.isoline.evaluation.detection;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.ScoreTable;

/** The tests that bedside monitors' data sheets state under IEC 60601-2-27. Each case has one right result. */
public final class StandardProtocol {
    private StandardProtocol() {}

    /** One signal, and what is wrong with its result: nothing, if that is empty. */
    public record Case(String name, Function<PipelineSpec, String> fault) {}

    /** The cases of one kind of signal. */
    public record Row(String signal, String right, List<Case> cases) {}

    /** The totals, and then each case that fails. */
    public static List<ScoreTable> run(List<Row> rows, PipelineSpec spec) {
        ScoreTable totals = new ScoreTable("Test signals", 0, List.of("signal", "right result", "cases", "wrong"));
        ScoreTable faults = new ScoreTable("Cases that are wrong", 0, List.of("signal", "case", "result"));
        boolean anyWrong = false;
        for (Row row : rows) {
            int wrong = 0;
            for (Case one : row.cases) {
                String fault = one.fault.apply(spec);
                if (!fault.isEmpty()) {
                    wrong++;
                    faults.row(List.of(row.signal, one.name, fault));
                }
            }
            totals.row(List.of(row.signal, row.right, row.cases.size(), wrong));
            anyWrong |= wrong > 0;
        }
        return anyWrong ? List.of(totals, faults) : List.of(totals);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
