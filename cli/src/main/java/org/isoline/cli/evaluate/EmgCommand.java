package org.isoline.cli.evaluate;

import java.util.List;
import org.isoline.evaluation.filter.EmgProtocol;
import org.isoline.evaluation.filter.Ludb;
import picocli.CommandLine.Command;

@Command(
        name = "emg",
        header = "Gain of the filters of muscle noise.",
        description = "Adds modelled and real muscle noise to LUDB. Without --method it also prints the study's tables"
                + " over levels, rules and wavelets. Needs ludb and nstdb.")
final class EmgCommand extends FilterCommand {
    @Override
    Work work(Ludb ludb, List<String> methods) {
        EmgProtocol protocol = new EmgProtocol(ludb, options.database("nstdb"), methods);
        return new Work(
                methods.isEmpty()
                        ? List.of(protocol::gains, protocol::levelsAndRules, protocol::families)
                        : List.of(protocol::gains),
                protocol::plots);
    }
}
