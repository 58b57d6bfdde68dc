package org.isoline.cli.route;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.isoline.formats.FormatException;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.wire.Envelope;

/** Sends recordings to {@code ecg.raw} at their own pace, all at once. Closing it ends those that still play. */
public final class Playback implements AutoCloseable {
    /** What a bedside device puts into one chunk. */
    public static final int CHUNK_MS = 250;

    /** A playback that has fallen behind still hands the thread back this often. */
    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final RawPublisher publisher;
    private final double speed;
    private final List<Playing> playing = new ArrayList<>();
    private final long startNanos;
    private volatile boolean stopped;

    private static final class Playing {
        final Job job;
        final RecordingFeed feed;
        /** Nobody waits for a head that has expired. */
        final long firstSample;

        Envelope upcoming;
        long sentUpTo;
        final Deque<CompletableFuture<Void>> unconfirmed = new ArrayDeque<>();
        Optional<RuntimeException> failure = Optional.empty();

        Playing(Job job) {
            this.job = job;
            this.feed = job.feed();
            this.upcoming = next();
            this.firstSample = upcoming.chunk().firstSample();
        }

        Envelope next() {
            try {
                return feed.next();
            } catch (FormatException e) {
                failure = Optional.of(e);
                return feed.end(Optional.of("its source could not be read to the end"));
            }
        }

        boolean isDue(double seconds) {
            return upcoming.chunk().endSample() - firstSample
                    <= seconds * feed.recording().rateHz();
        }
    }

    public Playback(Cluster cluster, List<Job> jobs, double speed) {
        this.publisher = new RawPublisher(cluster);
        this.speed = speed;
        for (Job job : jobs) {
            try {
                Playing recording = new Playing(job);
                recording.feed.announceChanges(publisher);
                playing.add(recording);
            } catch (FormatException e) {
                job.finished(Optional.of(e));
            }
        }
        this.startNanos = System.nanoTime();
    }

    /** Sends each chunk whose last sample has been reached. Returns whether any recording still plays. */
    public boolean sendWhatIsDue() {
        long now = System.nanoTime();
        double seconds = (now - startNanos) / 1e9 * speed;
        // One chunk of each in turn, so that all fall behind alike if the broker is the limit.
        while (System.nanoTime() - now < TURN_NANOS
                && playing.stream().anyMatch(recording -> recording.isDue(seconds))) {
            playing.removeIf(recording -> recording.isDue(seconds) && send(recording));
        }
        return !playing.isEmpty();
    }

    /** Returns when all have been played, or after {@link #stop}. */
    public void playToEnd() {
        while (!stopped && sendWhatIsDue()) {
            LockSupport.parkNanos(10_000_000);
        }
    }

    /** May be called from any thread. */
    public void stop() {
        stopped = true;
    }

    /** Returns whether that was the recording's last chunk. */
    private boolean send(Playing recording) {
        Envelope envelope = recording.upcoming;
        recording.unconfirmed.add(publisher.publish(envelope));
        recording.sentUpTo = envelope.chunk().endSample();
        recording.job.advanced(envelope.chunk().length());
        while (!recording.unconfirmed.isEmpty()
                && (envelope.end() || recording.unconfirmed.element().isDone())) {
            recording.unconfirmed.remove().join();
        }
        if (envelope.end()) {
            recording.feed.close();
            recording.job.finished(recording.failure);
        } else {
            recording.upcoming = recording.next();
        }
        return envelope.end();
    }

    @Override
    public void close() {
        try (publisher) {
            // Without an end, the stages would hold the last seconds back, and the silence would raise an alert.
            for (Playing recording : playing) {
                recording.feed.close();
                if (publisher
                        .publish(Envelope.marker(recording.feed.recording(), recording.sentUpTo, Optional.empty()))
                        .isCompletedExceptionally()) {
                    break;
                }
            }
        }
    }
}
