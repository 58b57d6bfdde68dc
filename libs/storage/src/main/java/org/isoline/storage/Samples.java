package org.isoline.storage;

import org.isoline.streaming.wire.Envelope;

/**
 * A record of {@link FileSeries#SAMPLES}.
 *
 * @param mayResume with the envelope's end: the device fell silent, and may come back
 */
record Samples(Envelope envelope, boolean mayResume) {}
