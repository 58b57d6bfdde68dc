package org.isoline.cli.evaluate;

import java.nio.file.Path;
import java.util.List;
import org.isoline.evaluation.filter.BaselineProtocol;
import org.isoline.evaluation.filter.Ludb;
import picocli.CommandLine.Command;

@Command(
        name = "baseline",
        header = "Gain and fidelity of the filters of baseline wander.",
        description = "Adds real wander and the study's trends to trains of LUDB beats, and real wander to"
                + " bigeminy and atrial fibrillation from MIT-BIH. Needs ludb, nstdb and mitdb.")
final class BaselineCommand extends FilterCommand {
    @Override
    Work work(Ludb ludb, List<String> methods) {
        BaselineProtocol protocol = new BaselineProtocol(ludb, options.database("nstdb"), methods);
        Path mitdb = options.database("mitdb");
        return new Work(
                List.of(
                        protocol::realWander,
                        () -> protocol.trends(5),
                        () -> protocol.trends(0),
                        () -> protocol.trends(-5),
                        () -> protocol.arrhythmias(mitdb)),
                protocol::plots);
    }
}
