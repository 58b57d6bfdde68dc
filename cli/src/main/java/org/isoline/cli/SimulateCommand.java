package org.isoline.cli;

import java.util.List;
import org.isoline.cli.demo.SimulatedWard;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.Playback;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.streaming.Cluster;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "simulate", header = "Send the demo's simulated beds to a running Isoline, live.")
final class SimulateCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Mixin
    private BrokerOptions broker;

    @Option(
            names = "--beds",
            paramLabel = "N",
            converter = BedCount.class,
            defaultValue = "8",
            description = "Default: ${DEFAULT-VALUE}.")
    private int beds;

    @Mixin
    private PipelineOptions pipeline;

    @Override
    public void run() {

        Console console = new Console(command.commandLine());
        PipelineSpec spec = pipeline.spec(Profile.MONITOR);
        List<Job> jobs = SimulatedWard.beds(beds).stream()
                .<Job>map(
                        bed -> new SourceJob(bed, spec, Playback.CHUNK_MS, samples -> {}, console, samples -> "ended"))
                .toList();
        try (Playback playback = new Playback(Cluster.connect(broker.settings()), jobs, 1)) {
            console.note("Sending " + beds + " simulated beds. Ctrl-C stops them.");
            playback.playToEnd();
        }
    }
}
