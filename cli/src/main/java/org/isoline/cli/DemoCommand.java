package org.isoline.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.isoline.cli.demo.SimulatedWard;
import org.isoline.cli.demo.WardSummary;
import org.isoline.cli.local.LocalSystem;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.Playback;
import org.isoline.cli.route.Source;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.dsp.method.Step;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        header = "Start everything, and stream simulated beds or recordings through it, live.",
        description = "Shows the ward in the browser, at the monitor's address, and prints each bed's heart rate and QT"
                + " every few seconds. The beds average their beats, unless --averaging or --profile is none."
                + " It removes its data when it stops.")
final class DemoCommand implements Callable<Integer> {
    private static final Duration REPORT_EVERY = Duration.ofSeconds(5);

    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "INPUT", description = "Recordings to play in place of the simulated beds.")
    private List<Path> inputs = new ArrayList<>();

    @Option(
            names = "--beds",
            paramLabel = "N",
            converter = BedCount.class,
            description = "How many beds. Default: 11 simulated ones, or all the recordings.")
    private @Nullable Integer beds;

    @Option(names = "--seconds", paramLabel = "N", description = "Stop after this long. Default: go on until Ctrl-C.")
    private long seconds = Long.MAX_VALUE;

    @Mixin
    private SystemOptions options;

    @Mixin
    private PipelineOptions pipeline;

    @Mixin
    private ReadingOptions reading;

    @Override
    public Integer call() {

        Console console = new Console(command.commandLine());
        PipelineSpec spec = spec();
        List<Source> sources = inputs.isEmpty()
                ? SimulatedWard.beds(Objects.requireNonNullElse(beds, SimulatedWard.CASES))
                : reading.sources(inputs, console).stream()
                        .limit(Objects.requireNonNullElse(beds, Integer.MAX_VALUE))
                        .toList();
        List<Job> jobs = Source.readable(sources, spec, console::error).keySet().stream()
                .<Job>map(source -> new SourceJob(
                        source, spec, Playback.CHUNK_MS, samples -> {}, console, samples -> "played to its end"))
                .toList();
        if (jobs.isEmpty()) {
            return 1;
        }
        try (LocalSystem system = options.start(Optional.empty(), console)) {
            system.runUntilClosed(() -> play(system, jobs, console));
        }
        return 0;
    }

    /** The beds average, so that there are templates to look at, unless the flags say otherwise. */
    private PipelineSpec spec() {
        PipelineSpec asked = pipeline.spec(Profile.MONITOR);
        boolean decided = command.commandLine().getParseResult().hasMatchedOption("--averaging")
                || !Step.NONE.equals(asked.settings().get("averaging"))
                || Profile.NONE.label().equals(asked.settings().get("profile"));
        return decided ? asked : asked.with("averaging", Step.DEFAULT);
    }

    private void play(LocalSystem system, List<Job> jobs, Console console) {
        try (Playback playback = new Playback(system.cluster(), jobs, 1);
                WardSummary summary = new WardSummary(system.cluster())) {
            long start = System.nanoTime();
            for (long reports = 1;
                    system.open() && TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start) < seconds; ) {
                playback.sendWhatIsDue();
                summary.read(Duration.ofMillis(20));
                if (System.nanoTime() - start >= reports * REPORT_EVERY.toNanos()) {
                    reports++;
                    summary.lines().forEach(console::result);
                }
            }
        }
    }
}
