package org.isoline.cli.evaluate;

import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Holds one subcommand for each protocol. */
@Command(name = "evaluate", header = "Measure the methods on PhysioNet's databases.")
public final class EvaluateCommand {
    private EvaluateCommand() {}

    public static CommandLine withProtocols() {
        CommandLine evaluate = new CommandLine(new EvaluateCommand());
        Stream.of(
                        FilterProtocols.commands(),
                        DetectionProtocols.commands(),
                        RhythmCommand.commands(),
                        List.of(new AveragingCommand(), new AlertsCommand()))
                .flatMap(List::stream)
                .forEach(evaluate::addSubcommand);
        return evaluate;
    }
}
