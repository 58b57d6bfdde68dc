package org.isoline.streaming.wire;

import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.avro.RecordingEnd;

/**
 * A record of an {@link EventTopic}.
 *
 * @param event empty for the marker that closes the recording
 * @param failure with the marker: why the recording was cut short
 */
public record EventRecord(
        String streamId, Instant startedAt, double rateHz, Optional<Event> event, Optional<String> failure) {
    /** Throws {@link ImpossibleException} for what no recording can be. */
    public EventRecord {
        Recording.checkStreamId(streamId);
        Recording.checkRate(rateHz);
    }

    /** From a union of Avro's that holds an event or a {@link RecordingEnd}. */
    static EventRecord of(String streamId, Instant startedAt, double rateHz, Object content, Supplier<Event> event) {
        return content instanceof RecordingEnd end
                ? new EventRecord(streamId, startedAt, rateHz, Optional.empty(), Optional.ofNullable(end.getFailure()))
                : new EventRecord(streamId, startedAt, rateHz, Optional.of(event.get()), Optional.empty());
    }
}
