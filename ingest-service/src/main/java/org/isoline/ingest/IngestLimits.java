package org.isoline.ingest;

import java.time.Duration;
import org.isoline.streaming.Settings;
import org.isoline.streaming.Silence;

/**
 * What the service takes at most.
 *
 * @param bodyBytes of one request or message
 * @param pendingBytes of all that has come in, and that Kafka has not yet taken
 * @param streamsPerClient that are live at one time
 * @param heldValues that a recording's filters hold back: their delay in samples, times the leads
 * @param patience how long a sender waits for Kafka before it is told to try again
 * @param silence after which the filter service ends a recording
 */
record IngestLimits(
        int bodyBytes, long pendingBytes, int streamsPerClient, long heldValues, Duration patience, Duration silence) {
    /** The highest that the body's limit can be set to. */
    static final int BODY_CEILING = 64 << 20;

    static IngestLimits from(Settings settings) {
        int bodyBytes = (int) settings.whole("ingest.max-body-bytes", 16 << 20, 1024, BODY_CEILING);
        return new IngestLimits(
                bodyBytes,
                settings.whole(
                        "ingest.max-pending-bytes", 4L * bodyBytes, 2L * bodyBytes + Backlog.OVERHEAD_BYTES, 1L << 36),
                (int) settings.whole("ingest.max-streams-per-client", 10_000, 1, 1_000_000),
                settings.whole("ingest.max-held-values", 500_000, 1, 100_000_000),
                Duration.ofSeconds(settings.whole("ingest.timeout-seconds", 8, 1, 300)),
                Silence.endsRecordingAfter(settings));
    }
}
