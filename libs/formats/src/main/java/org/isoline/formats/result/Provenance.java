package org.isoline.formats.result;

import org.isoline.formats.SignalInfo;

/**
 * What the results were made from.
 *
 * @param name the record or stream
 * @param pipeline with every default resolved
 * @param firstSample over 0 if they are of a part of the recording, which begins there
 */
public record Provenance(String name, SignalInfo signal, String pipeline, long firstSample) {
    public Provenance(String name, SignalInfo signal, String pipeline) {
        this(name, signal, pipeline, 0);
    }
}
