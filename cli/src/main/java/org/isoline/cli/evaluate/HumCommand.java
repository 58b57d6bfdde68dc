package org.isoline.cli.evaluate;

import java.nio.file.Path;
import java.util.List;
import org.isoline.evaluation.filter.HumProtocol;
import org.isoline.evaluation.filter.Ludb;
import picocli.CommandLine.Command;

@Command(
        name = "hum",
        header = "Gain and fidelity of the filters of mains hum.",
        description = "Adds drifting hum at 50 and at 60 Hz to trains of LUDB beats, and to bigeminy and atrial"
                + " fibrillation from MIT-BIH. Needs ludb and mitdb.")
final class HumCommand extends FilterCommand {
    @Override
    Work work(Ludb ludb, List<String> methods) {
        HumProtocol protocol = new HumProtocol(ludb, methods);
        Path mitdb = options.database("mitdb");
        return new Work(
                List.of(
                        protocol::driftingHum,
                        () -> protocol.arrhythmias(mitdb, 50),
                        () -> protocol.arrhythmias(mitdb, 60)),
                protocol::plots);
    }
}
