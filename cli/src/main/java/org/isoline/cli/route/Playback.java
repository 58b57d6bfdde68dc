package org.isoline.cli.route;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.isoline.formats.FormatException;
import org.isoline.ingest.ArchiveFeed;
import org.isoline.ingest.RawPublisher;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.wire.Envelope;

/** Sends recordings to {@code ecg.raw} at their own pace, all at once. */
public final class Playback implements AutoCloseable {
    /** What a bedside device puts into one chunk. */
    public static final int CHUNK_MS = 250;

    private final RawPublisher publisher;
    private final double speed;
    private final List<Playing> playing = new ArrayList<>();
    private final long startNanos;

    private static final class Playing {
        final Job job;
        final ArchiveFeed feed;
        Envelope upcoming;
        CompletableFuture<Void> sent = CompletableFuture.completedFuture(null);
        Optional<RuntimeException> failure = Optional.empty();

        Playing(Job job) {
            this.job = job;
            this.feed = job.feed();
            this.upcoming = next();
        }

        Envelope next() {
            try {
                return feed.next();
            } catch (FormatException e) {
                failure = Optional.of(e);
                return feed.end(Optional.of("its source could not be read to the end"));
            }
        }
    }

    public Playback(Cluster cluster, List<Job> jobs, double speed) {
        this.publisher = new RawPublisher(cluster);
        this.speed = speed;
        jobs.forEach(job -> playing.add(new Playing(job)));
        this.startNanos = System.nanoTime();
    }

    /** Sends each chunk whose last sample has been reached. Returns whether any recording still plays. */
    public boolean sendWhatIsDue() {
        double seconds = (System.nanoTime() - startNanos) / 1e9 * speed;
        playing.removeIf(recording -> !advance(recording, seconds));
        return !playing.isEmpty();
    }

    public void playToEnd() {
        while (sendWhatIsDue()) {
            LockSupport.parkNanos(10_000_000);
        }
    }

    private boolean advance(Playing recording, double seconds) {
        while (recording.upcoming.chunk().endSample()
                <= seconds * recording.feed.recording().rateHz()) {
            if (recording.sent.isCompletedExceptionally()) {
                recording.sent.join();
            }
            recording.sent = CompletableFuture.allOf(recording.sent, publisher.publish(recording.upcoming));
            recording.job.advanced(recording.upcoming.chunk().length());
            if (recording.upcoming.end()) {
                recording.sent.join();
                recording.feed.close();
                recording.job.finished(recording.failure);
                return false;
            }
            recording.upcoming = recording.next();
        }
        return true;
    }

    @Override
    public void close() {
        playing.forEach(recording -> recording.feed.close());
        publisher.close();
    }
}
