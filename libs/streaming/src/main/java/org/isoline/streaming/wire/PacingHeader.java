package org.isoline.streaming.wire;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.isoline.dsp.Chunk;

/**
 * The pacing pulses of a chunk, which its released schema has no room for. They travel in a Kafka header, as sample
 * indices in ASCII between commas.
 */
public final class PacingHeader {
    public static final String KEY = "isoline.pacingSamples";

    private PacingHeader() {}

    /** Empty if the chunk has no pulse. */
    public static Headers of(Chunk chunk) {
        Headers headers = new RecordHeaders();
        if (!chunk.pacingSamples().isEmpty()) {
            String text = chunk.pacingSamples().stream().map(String::valueOf).collect(Collectors.joining(","));
            headers.add(KEY, text.getBytes(StandardCharsets.US_ASCII));
        }
        return headers;
    }

    /** The envelope with the pulses that the headers name. Throws {@link ImpossibleException} if they cannot be its own. */
    public static Envelope addTo(Envelope envelope, Headers headers) {
        Header header = headers.lastHeader(KEY);
        if (header == null || header.value() == null) {
            return envelope;
        }
        Chunk chunk = envelope.chunk();
        List<Long> pulses = new ArrayList<>();
        long earliest = chunk.firstSample();
        for (String text : new String(header.value(), StandardCharsets.US_ASCII).split(",", -1)) {
            long sample = text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
            if (sample < earliest || sample >= chunk.endSample()) {
                throw new ImpossibleException("the header " + KEY + " must list samples of its chunk, in order");
            }
            pulses.add(sample);
            earliest = sample + 1;
        }
        return new Envelope(
                envelope.recording(),
                new Chunk(chunk.firstSample(), chunk.microvolts(), chunk.beats(), pulses),
                envelope.afterHole(),
                envelope.end(),
                envelope.failure());
    }
}
