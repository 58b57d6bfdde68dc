package org.isoline.cli;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import me.tongfei.progressbar.ProgressBar;
import org.isoline.cli.route.KafkaRoute;
import org.isoline.cli.route.Source;
import org.isoline.cli.route.StoredStream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.wire.Recording;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "reprocess",
        header = "Run a stream's archived recording again, with another pipeline, as a new stream.",
        description = "Reads what ecg.raw holds of it now. The live stream is not touched.",
        footer = "%nExample:%n  isoline reprocess bed-7 --as bed-7.diagnostic --profile diagnostic")
final class ReprocessCommand implements Callable<Integer> {

    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "STREAM", converter = StreamId.class, description = "The stream's id.")
    private String streamId;

    @Option(
            names = "--as",
            required = true,
            paramLabel = "ID",
            converter = StreamId.class,
            description = "The new stream's id.")
    private String newId;

    @Option(
            names = "--started-at",
            paramLabel = "TIME",
            description = "Which recording, such as 2026-01-01T08:00:00Z. Default: the latest.")
    private @Nullable Instant startedAt;

    @Mixin
    private BrokerOptions broker;

    @Mixin
    private PipelineOptions pipeline;

    @Override
    public Integer call() {

        if (newId.equals(streamId)) {
            throw new ParameterException(
                    command.commandLine(), "--as must be another id, or it would end the live recording");
        }
        PipelineSpec spec = pipeline.spec(Profile.DIAGNOSTIC);
        Console console = new Console(command.commandLine());
        Cluster cluster = Cluster.connect(broker.settings());
        AtomicBoolean done = new AtomicBoolean();
        try (StoredStream archive = new StoredStream(cluster, streamId);
                ProgressBar progress = console.progress("samples", -1)) {
            Recording recording = startedAt == null ? archive.latest() : archive.startedAt(startedAt);
            Source source = new Source(newId, streamId, () -> archive.raw(recording));
            KafkaRoute.process(
                    cluster,
                    List.of(new SourceJob(source, spec, KafkaRoute.CHUNK_MS, progress::stepBy, console, samples -> {
                        done.set(true);
                        return samples + " samples of " + streamId + " from " + recording.startedAt();
                    })),
                    Set.of());
        }
        return done.get() ? 0 : 1;
    }
}
