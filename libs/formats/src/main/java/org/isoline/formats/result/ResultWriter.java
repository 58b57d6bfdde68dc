package org.isoline.formats.result;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;

/**
 * Takes the results of one recording. Each kind comes in order, but the kinds come in any order among each other, except
 * that an R wave comes before its T end.
 */
public interface ResultWriter extends Pipeline.Listener, AutoCloseable {
    default void raw(Chunk chunk) {}

    @Override
    void close();
}
