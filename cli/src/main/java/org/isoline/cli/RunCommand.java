package org.isoline.cli;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;
import org.isoline.cli.route.BeatCheckedResults;
import org.isoline.cli.route.Job;
import org.isoline.cli.route.RecordingFeed;
import org.isoline.cli.route.Source;
import org.isoline.cli.route.SourceWarnings;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.result.ResultWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        header = "Process recordings, and write the results to files.",
        description =
                "Takes each recording through a Kafka broker and all services, which it starts and removes itself.",
        footer = "%nExample:%n  isoline run mitdb/119 --out out --averaging default --write averaged,beats")
final class RunCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private Inputs inputs;

    @Mixin
    private OutputOptions output;

    @Mixin
    private PipelineOptions pipeline;

    @Mixin
    private ReadingOptions reading;

    @Mixin
    private RouteOptions route;

    @Override
    public Integer call() {
        Console console = new Console(command.commandLine());
        PipelineSpec spec = pipeline.spec(Profile.DIAGNOSTIC);
        int chunkMs = route.chunkMs();
        List<Source> sources = reading.sources(inputs.paths, console);
        Map<Source, SignalInfo> readable = Source.readable(sources, spec, console::error);
        if (readable.isEmpty()) {
            return 1;
        }
        output.prepare();
        AtomicInteger done = new AtomicInteger();
        Map<Source, RunSummary> summaries = new ConcurrentHashMap<>();
        try (ProgressBar progress = console.progress("samples", Source.totalLength(readable.values()))) {
            route.process(
                    readable.keySet().stream()
                            .<Job>map(source ->
                                    new SourceJob(source, spec, chunkMs, progress::stepBy, console, samples -> {
                                        done.incrementAndGet();
                                        return samples + " samples, in " + output.folder(source.streamId()) + "; "
                                                + requireNonNull(summaries.get(source))
                                                        .line();
                                    }) {
                                        @Override
                                        public ResultWriter results(RecordingFeed feed) {
                                            SourceWarnings warnings =
                                                    source.warnings().orElseThrow();
                                            RunSummary summary = new RunSummary(
                                                    feed.recording(),
                                                    output.open(
                                                            feed.recording(),
                                                            feed.info().length(),
                                                            0,
                                                            warnings::forReport));
                                            summaries.put(source, summary);
                                            return new BeatCheckedResults(
                                                    summary, feed.info().rateHz(), warnings::fault);
                                        }
                                    })
                            .toList(),
                    Stream.concat(output.products().stream(), RunSummary.PRODUCTS.stream())
                            .collect(Collectors.toSet()));
        }
        return done.get() == sources.size() ? 0 : 1;
    }
}
