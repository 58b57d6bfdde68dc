package org.isoline.cli.evaluate;

import org.isoline.evaluation.filter.Ludb;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** How much of LUDB a protocol takes. */
final class LudbOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--records",
            paramLabel = "N",
            description = "Take only this many records of LUDB, for a quick look. Default: all.")
    private int records = Integer.MAX_VALUE;

    Ludb ludb(EvaluationOptions options) {
        if (records < 1) {
            throw new ParameterException(command.commandLine(), "--records must be 1 or more, not " + records);
        }
        return new Ludb(options.database("ludb"), records);
    }
}
