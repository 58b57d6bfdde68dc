package org.isoline.formats.result;

import org.isoline.dsp.Chunk;

/** Writes one signal, whose index may jump across a long hole. */
interface SignalWriter extends AutoCloseable {
    void write(Chunk chunk);

    @Override
    void close();
}
