package org.isoline.formats.result;

import java.util.List;
import java.util.function.Supplier;
import org.isoline.formats.SignalInfo;

/**
 * What the results were made from.
 *
 * @param name the record or stream
 * @param pipeline with every default resolved
 * @param firstSample over 0 if they are of a part of the recording, which begins there
 * @param warnings what was found wrong with the input; whole only when the results are closed
 */
public record Provenance(
        String name, SignalInfo signal, String pipeline, long firstSample, Supplier<List<String>> warnings) {
    public Provenance(String name, SignalInfo signal, String pipeline) {
        this(name, signal, pipeline, 0, List::of);
    }
}
