package org.isoline.cli.route;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.formats.FormatException;
import org.isoline.formats.result.ResultWriter;
import org.isoline.ingest.ArchiveFeed;
import org.isoline.streaming.wire.Recording;

/** Runs the stages in this process, one recording on each core. */
public final class DirectRoute {
    private DirectRoute() {}

    public static void process(List<Job> jobs) {
        ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
        try {
            jobs.stream()
                    .map(job -> CompletableFuture.runAsync(() -> job.finished(attempt(job)), pool))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            pool.shutdownNow();
        }
    }

    private static Optional<RuntimeException> attempt(Job job) {
        try (ArchiveFeed feed = job.feed();
                ResultWriter results = job.results(feed)) {
            Recording recording = feed.recording();
            Pipeline pipeline = new Pipeline(
                    PipelineSpec.parse(recording.pipeline()),
                    recording.rateHz(),
                    recording.leads().size(),
                    results);
            try {
                while (feed.hasNext()) {
                    Chunk chunk = feed.next().chunk();
                    results.raw(chunk);
                    pipeline.pushAfterHole(chunk);
                    job.advanced(chunk.length());
                }
            } catch (FormatException e) {
                // What was read before the damage still comes out, as it does through Kafka.
                pipeline.finish();
                throw e;
            }
            pipeline.finish();
            return Optional.empty();
        } catch (RuntimeException e) {
            return Optional.of(e);
        }
    }
}
