package org.isoline.cli;

import java.util.List;
import java.util.Set;
import org.isoline.cli.local.LocalSystem;
import org.isoline.cli.route.DirectRoute;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.KafkaRoute;
import org.isoline.formats.result.Product;
import org.isoline.streaming.AlertSettings;
import org.isoline.streaming.Settings;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags that say which way recordings take through the stages. */
public final class RouteOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--direct",
            description = "Run the same stages without Kafka. The results are the same, bit for bit.")
    private boolean direct;

    @Mixin
    private OwnBrokerOptions broker;

    @Option(
            names = "--chunk-ms",
            paramLabel = "N",
            description = "The signal in one chunk. It does not change the results. Default: ${DEFAULT-VALUE}.")
    private int chunkMs = KafkaRoute.CHUNK_MS;

    /** Checks the flags, and gives the size of a chunk. */
    public int chunkMs() {
        if (direct && broker.given()) {
            throw new ParameterException(command.commandLine(), "give --direct or --bootstrap, not both");
        }
        if (chunkMs < 1) {
            throw new ParameterException(command.commandLine(), "--chunk-ms must be 1 or more");
        }
        return chunkMs;
    }

    /** Takes each job through the stages. Each is told how it went; this throws only if the route itself fails. */
    public void process(List<Job> jobs, Set<Product> products) {
        if (direct) {
            DirectRoute.process(jobs, AlertSettings.limits(Settings.fromEnvironment()));
        } else if (broker.given()) {
            KafkaRoute.process(broker.connect(), jobs, products);
        } else {
            try (LocalSystem system = LocalSystem.stagesOnly(Settings.fromEnvironment())) {
                KafkaRoute.process(system.cluster(), jobs, products);
            }
        }
    }
}
