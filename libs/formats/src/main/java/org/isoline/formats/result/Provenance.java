package org.isoline.formats.result;

import org.isoline.formats.SignalInfo;

/**
 * What the results were made from.
 *
 * @param name the record or stream
 * @param pipeline with every default resolved
 */
public record Provenance(String name, SignalInfo signal, String pipeline) {}
