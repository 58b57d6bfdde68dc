package org.isoline.cli;

import java.util.List;
import java.util.Set;
import org.isoline.cli.local.LocalSystem;
import org.isoline.cli.route.DirectRoute;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.KafkaRoute;
import org.isoline.formats.result.Product;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.jspecify.annotations.Nullable;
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

    @Option(
            names = "--bootstrap",
            paramLabel = "HOST:PORT",
            description = "Use this broker and the services on it. Default: start our own.")
    private @Nullable String bootstrap;

    @Option(
            names = "--chunk-ms",
            paramLabel = "N",
            defaultValue = "20000",
            description = "The signal in one chunk. It does not change the results. Default: ${DEFAULT-VALUE}.")
    private int chunkMs;

    /** Checks the flags, and gives the size of a chunk. */
    public int chunkMs() {
        if (direct && bootstrap != null) {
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
            DirectRoute.process(jobs);
        } else if (bootstrap != null) {
            KafkaRoute.process(
                    Cluster.connect(Settings.fromEnvironment().with("bootstrap", bootstrap)), jobs, products);
        } else {
            try (LocalSystem system = LocalSystem.stagesOnly(Settings.fromEnvironment())) {
                KafkaRoute.process(system.cluster(), jobs, products);
            }
        }
    }
}
