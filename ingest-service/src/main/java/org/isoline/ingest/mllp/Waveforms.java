package org.isoline.ingest.mllp;

import java.time.Instant;
import java.util.List;
import org.isoline.dsp.Chunk;

/**
 * The leads that one message has of one bed at one time.
 *
 * @param time of the first sample
 * @param chunk from index 0
 */
public record Waveforms(
        String streamId, Instant time, double rateHz, List<String> leads, boolean calibrated, Chunk chunk) {
    public double seconds() {
        return chunk.length() / rateHz;
    }
}
